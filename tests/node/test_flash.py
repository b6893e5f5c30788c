"""The stored state: on real littlefs, spoilt in every way, and as an earlier version left it."""

import json
import shutil
from pathlib import Path

import pytest

from axislife.ledger import Ledger
from axislife.ledger.reports import parse_report
from axislife.plant import load_plant
from axislife_core.reporting.protocol import encode
from axislife_node.storage.epochs import read_state
from axislife_node.storage.saving import LATEST_MS, PERIOD_MS
from axislife_node.storage.store import Damaged, Newer, Store
from tests.node.interpreter import answer
from tests.node.plants import AXIS, JUNK, model, spoilt
from tests.node.rig import SPEED_UM_S, Books, Rig
from tests.node.servers import status
from tests.support.brokers import write_plant
from tests.support.reports import deliver

SPEC = model()


def on_littlefs(*scenario):
    return answer("littlefs.py", SPEC, *scenario)


def test_a_thousand_power_cuts_in_mid_write_corrupt_nothing_and_lose_no_more_than_the_bound():
    result = on_littlefs("power_cuts")
    assert not [name for name in result["files"] if "damaged" in name]
    assert result["moved_um"] / 2 < result["saved_um"] <= result["booked_um"] <= result["moved_um"]
    assert 200 < result["worst_loss_s"] <= LATEST_MS / 1000 + 20 < 300  # the scenario steps by 10 s


def test_a_year_offline_with_a_daily_power_cut_fits_in_64_kb_and_is_booked_in_full(tmp_path):
    result = on_littlefs("year_offline")
    assert result["bytes"] <= 65536 and result["problems"] == 0
    plant = write_plant(tmp_path, AXIS + '[axis.y]\nlike = "x"\n[axis.z]\nlike = "x"')
    with Ledger.write(tmp_path / "data") as ledger:
        for name, axis in load_plant(plant).axes.items():
            deliver(ledger, axis, *(report for report in result["reports"] if report["axis"] == name))
    assert [round(axis["travel_km"] * 1e9) for axis in status(plant).values()] == [result["moved_um"]] * 3


def test_three_busy_axes_leave_a_pico_ws_flash_twenty_years():
    result = on_littlefs("wear", 600)
    erases_a_year = 3 * 365.25 * 86_400_000 / PERIOD_MS * result["erases_a_save"]
    assert 100_000 * result["blocks_used"] / erases_a_year >= 20


def test_a_full_littlefs_keeps_the_last_state_and_saving_resumes_when_there_is_room():
    result = on_littlefs("full")
    assert "cannot be saved" in result["problems"][0]
    assert result["kept_um"] == 10 * SPEED_UM_S
    assert result["booked_um"] == result["saved_later_um"] == 20 * SPEED_UM_S


@pytest.fixture
def saved(tmp_path):
    Rig(Store(str(tmp_path)), SPEC).run(10, True).node.save()
    return tmp_path / "x.state"


def test_a_state_cut_short_or_changed_at_any_byte_is_never_taken_for_good(saved):
    good = saved.read_bytes()
    for at in range(len(good)):
        for bad in (good[:at], good[:at] + bytes([good[at] ^ 2]) + good[at + 1 :]):
            saved.write_bytes(bad)
            with pytest.raises((Damaged, Newer)):
                read_state(Store(str(saved.parent)), "x")


def test_nonsense_under_a_good_checksum_is_refused_or_reported_without_a_crash(saved):
    class Memory(dict):
        read, write, path = dict.get, dict.__setitem__, staticmethod(str)

    refused = 0
    for state in spoilt(json.loads(Store(str(saved.parent)).read("x.state")), JUNK):
        store = Memory({"x.state": json.dumps(state).encode()})
        try:
            read_state(store, "x")
        except Damaged:
            refused += 1
        else:
            assert parse_report(encode(Rig(store, SPEC).online().run(3, True, 1000).link.reports[0]))
    assert refused > 300


def test_a_board_sets_each_damaged_state_aside_and_counts_on(saved):
    for number in (1, 2):
        saved.write_bytes(b"damage %d" % number)
        books = Books()
        rig = Rig(Store(str(saved.parent)), SPEC, books).online().run(5, True).run(10)
        assert "damaged" in rig.link.health[-1]["problems"][0]
        assert books.travel_um() == 5 * SPEED_UM_S
    assert [path.read_bytes() for path in sorted(saved.parent.glob("*.damaged-*"))] == [
        b"damage 1",
        b"damage 2",
    ]


def test_a_board_reports_on_beside_a_newer_state_and_leaves_it_alone(saved):
    saved.write_bytes(newer := b"axislife 2 whatever comes\nnext")
    books = Books()
    rig = Rig(Store(str(saved.parent)), SPEC, books).online().run(400, True, 1000).run(10)
    assert not rig.node.save() and saved.read_bytes() == newer
    assert "newer firmware" in rig.link.health[-1]["problems"][0]
    assert books.travel_um() == 400 * SPEED_UM_S


def test_the_state_of_format_1_is_still_read_and_reported(tmp_path):
    """Never write this fixture again: a later format gets one of its own beside it."""
    store = Store(str(shutil.copytree(Path(__file__).with_name("state-format-1"), tmp_path / "state")))
    built, remembered = store.read("x.model").split(b"\n")
    books = Books()
    rig = Rig(store, SPEC | {"id": built.decode()}, books).online().run(5)
    rig.link.deliver("ack", {"v": 1, "resend": True})
    assert not rig.run(5).channel.problems
    assert rig.channel.meter.model.id == json.loads(remembered)["id"] != built.decode()
    # One confirmed epoch, one closed and unconfirmed, and one that was never sent.
    epochs = sorted((report["start_um"], report["totals"]["travel_um"]) for report in books.epochs.values())
    assert epochs == [(0, 100_000), (100_000, 200_000), (300_000, 300_000)]
