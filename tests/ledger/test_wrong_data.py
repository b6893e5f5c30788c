import contextlib
import copy
import json

import pytest

from axislife.errors import UserError
from axislife.ledger import verdicts
from axislife.ledger.booking import note_models
from axislife.ledger.reports import MAX_BYTES, Refused, parse_report
from axislife.units import DAY
from axislife_core.reporting.spectrum import Spectrum
from tests.ledger.plants import table, travels, work
from tests.node.plants import spoilt
from tests.support.reports import Counting, deliver

GOOD = Counting(table()).run(10, 5)


def changed(report, path, value):
    report = place = copy.deepcopy(report)
    *steps, last = path.split(".")
    for step in steps:
        place = place[step]
    place[last] = value
    return report


def epoch_of(ledger, counting):
    return ledger.epochs.get("x", counting.epoch)


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        *(
            (text, "malformed")
            for text in (b"{", b"[]", b"null", b"\xff\xfe", b"[" * 9000, b'{"v":1}', b"9" * 9000)
        ),
        *(
            (json.dumps(changed(GOOD, path, value)).encode(), "malformed")
            for path, value in [
                *(
                    ("totals.travel_um", bad)
                    for bad in (float("nan"), float("inf"), 1.5, -1, "5", True, 2**63)
                ),
                *(("totals.parts.A1.sums", bad) for bad in ([], [float("inf")], [10**400], [-1], None)),
                ("totals.parts", {}),
                ("totals.parts.speed", GOOD["totals"]["parts"]["A1"]),
                ("totals.parts.a/b", GOOD["totals"]["parts"]["A1"]),
                ("totals.parts.A1.element", "needle"),
                ("epoch", "a\n"),
                ("node", "\ud800"),
                ("v", True),
            ]
        ),
        (json.dumps(changed(GOOD, "v", 2)).encode(), "newer version"),
        (json.dumps(changed(GOOD, "padding", " " * MAX_BYTES)).encode(), "oversized"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_report_is_refused(payload, reason):
    with pytest.raises(Refused) as refusal:
        parse_report(payload)
    assert refusal.value.reason == reason


def test_keys_of_later_firmware_are_ignored():
    assert parse_report(json.dumps(changed(GOOD, "totals.later", [1])).encode()) == GOOD


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("totals.travel_um", 200_000_000, "more than 1 m/s allows"),
        ("totals.travel_um", 1, "fell"),
        ("totals.parts.A1.sums", [1], "fell"),
        ("totals.parts.A1.sums", [10**40], "far above its peak"),
        ("totals.parts.A1.sums", [10**17, 10**17], "parts changed"),
        ("totals.parts.A1.peak_mN", 10**15, "times any rating"),
        ("totals.elapsed_ms", 10**15, "years"),
        ("totals.strokes", 10**9, "more strokes"),
        ("totals.unresolved_um", 10**12, "do not agree"),
        ("model", "another", "changed within the epoch"),
    ],
)
@pytest.mark.parametrize("seq", [3, 10**9])
def test_an_impossible_report_is_set_aside_and_true_ones_go_on(ledger, wall, axis, path, value, reason, seq):
    counting = Counting(axis)
    work(ledger, wall, counting, 2)
    before = ledger.axes.get("x").wear
    deliver(ledger, axis, changed(counting.run(1, 0.5), path, value) | {"seq": seq})
    record = ledger.axes.get("x")
    assert record.wear == before
    assert reason in record.set_aside[0].reason
    work(ledger, wall, counting, 1)
    assert ledger.axes.get("x").wear.travel == 30.5
    verdicts.dismiss_epoch(ledger, epoch_of(ledger, counting))
    work(ledger, wall, counting, 1)
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.set_aside) == (40.5, [])


def test_a_false_high_seq_cannot_silence_a_node(ledger, wall, axis):
    counting = Counting(axis)
    deliver(ledger, axis, counting.run(10, 5) | {"seq": 10**9})
    work(ledger, wall, counting, 2)
    assert ledger.axes.get("x").set_aside
    verdicts.accept_epoch(ledger, epoch_of(ledger, counting))
    work(ledger, wall, counting, 1)
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.set_aside) == (35, [])


def test_a_leap_does_not_become_believable_with_time(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 1)
    work(ledger, wall, counting, 1, metres=500)
    work(ledger, wall, counting, 30)
    assert ledger.axes.get("x").wear.travel == 10
    verdicts.accept_epoch(ledger, epoch_of(ledger, counting))
    assert ledger.axes.get("x").wear.travel == travels(ledger)[-1] == 810
    work(ledger, wall, counting, 1)
    assert ledger.axes.get("x").wear.travel == 820


def test_a_new_epoch_with_absurd_totals_is_confirmed_but_not_booked(ledger, axis):
    absurd = Counting(axis, epoch="e")
    acks = deliver(ledger, axis, absurd.run(10, 1e6, closed=True))
    assert acks == [{"v": 1, "epoch": "e", "seq": 1, "aside": True}]
    deliver(ledger, axis, absurd.next_epoch().run(10, 5))
    deliver(ledger, axis, Counting(axis, "b", start_um=2**59).run(10, 5))
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.missing_um, len(record.set_aside)) == (5, 0, 2)


def test_a_years_backlog_and_a_model_never_issued_are_booked(ledger, axis):
    deliver(ledger, axis, Counting(axis).run(365 * DAY, 3e7) | {"model": "unknown"})
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.set_aside) == (3e7, [])


def test_an_epoch_is_judged_by_the_speed_limit_that_it_was_counted_under(ledger, axis):
    slowed = table("1 m/s", "0.6 m/s")
    note_models(ledger, [axis, slowed])
    deliver(ledger, slowed, Counting(axis).run(1000, 990), Counting(slowed, "b").run(1000, 990))
    record = ledger.axes.get("x")
    assert (record.wear.travel, len(record.set_aside)) == (990, 1)


def test_voiding_an_epoch_takes_it_out_of_totals_peaks_and_history_and_can_be_undone(ledger, wall, axis):
    first = Counting(axis)
    work(ledger, wall, first, 12)
    wrong = first.next_epoch()
    work(ledger, wall, wrong, 12, metres=50, load=9000)
    work(ledger, wall, last := wrong.next_epoch(), 6)
    greased = wall.time
    ledger.mark("x", greased)
    work(ledger, wall, last, 6)
    whole, cursor = ledger.axes.get("x").wear, ledger.history.since_cursor(0)[-1].id

    verdicts.void_epoch(ledger, epoch_of(ledger, wrong))
    record = ledger.axes.get("x")
    assert record.wear == epoch_of(ledger, first).wear + epoch_of(ledger, last).wear
    assert (record.wear - ledger.wear_at("x", greased)).travel == 60
    assert ledger.history.peaks_since(record, 0)["A1"] == record.wear.peaks["A1"] == 1_000_000
    assert travels(ledger) == sorted(travels(ledger))
    assert (record.missing_um, len(ledger.history.since_cursor(cursor)) > 3) == (0, True)

    verdicts.accept_epoch(ledger, epoch_of(ledger, wrong))
    record = ledger.axes.get("x")
    assert record.wear == whole
    assert (record.wear - ledger.wear_at("x", greased)).travel == 60
    assert ledger.history.peaks_since(record, 0)["A1"] == 9_000_000
    assert travels(ledger) == sorted(travels(ledger))


def test_travel_in_a_void_epoch_is_not_dropped_in_silence(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 2)
    verdicts.void_epoch(ledger, epoch_of(ledger, counting))
    work(ledger, wall, counting, 1, metres=0)
    assert ledger.axes.get("x").set_aside == []
    work(ledger, wall, counting, 1)
    record = ledger.axes.get("x")
    assert record.wear.travel == 0
    assert "restart the node" in record.set_aside[0].reason


@pytest.mark.parametrize("verdict", [verdicts.accept_epoch, verdicts.dismiss_epoch])
def test_a_sound_epoch_needs_no_verdict(ledger, wall, axis, verdict):
    work(ledger, wall, counting := Counting(axis), 1)
    with pytest.raises(UserError, match=counting.epoch):
        verdict(ledger, epoch_of(ledger, counting))


def test_a_spectrum_is_kept_exactly_where_a_node_would_read_it():
    sound = {"classes": [[96, 600, -5, 7, 1.5, 0.0], [97, 1, 2, 3, 0, 2.5]], "extremes": [[3, 900]]}
    junk = [-1, 0.5, 96, 2**15, 2**30, 2**62, -(2**62), 1e30, 10**400, float("nan"), [], [1], [1] * 5]
    long = [{**sound, "classes": [[key, 1, 1, 1] for key in range(count)]} for count in (187, 188)]
    wide = [{**sound, "classes": [[1] * count]} for count in (2, 4, 22, 24)]
    outcomes = set()
    for spectrum in [sound, *long, *wide, {**sound, "extremes": [[1, 1]] * 65}, *spoilt(sound, junk)]:
        try:
            readable = bool(Spectrum.from_dict(spectrum))
        except (ValueError, TypeError):
            readable = False
        with contextlib.suppress(Refused):  # it is not even of the right shape
            report = parse_report(json.dumps(changed(GOOD, "totals.spectrum", spectrum)).encode())
            assert ("spectrum" in report["totals"]) == readable, spectrum
            outcomes.add(readable)
    assert outcomes == {True, False}
