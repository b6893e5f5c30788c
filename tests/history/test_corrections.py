"""An edit of the plant file, and what the user then says of it."""

import pytest
from pytest import approx

from axislife.errors import UserError
from axislife.ledger import thin, void_epoch
from axislife.maintenance import rated_history
from axislife.maintenance.corrections import history_entries
from tests.history.bench import AXIS, DAY, HOUR, Bench, added

NEAR = 0.01


def test_an_undecided_edit_gives_both_ways_and_alerts_by_the_worse(bench):
    bench.run(3_000_000)
    light = bench.used()
    bench.edit("100 kg", "400 kg")
    heavy, status = bench.right(3_000_000), bench.status()
    assert bench.used() == light and max(light.values()) < 0.1 and max(heavy.values()) > 1
    assert bench.alerts() >= {("description", "warning"), ("life", "critical")}
    assert status["edit"]["keys"] == ["masses[1].mass"]
    assert {part["part"]: part["life_used_if_corrected"] for part in status["edit"]["parts"]} == approx(
        heavy, NEAR
    )
    assert {part["part"]: part["life_used_if_changed"] for part in status["edit"]["parts"]} == approx(light)
    for words in ("history plant.toml x correct`", "history plant.toml x changed`", "masses[1].mass"):
        assert words in bench.warnings()


def test_a_corrected_mass_reaches_loads_peaks_and_the_history_and_undo_takes_it_back(bench):
    bench.run(9)
    bench.run(9)
    before = bench.stored()
    bench.edit("100 kg", "400 kg")
    outcome = bench.history("correct", who="shift lead")
    assert bench.used() == approx(bench.right(18), NEAR)
    assert (bench.status()["edit"], bench.alerts()) == (None, set())
    for old, new in zip(outcome["before"]["parts"], outcome["after"]["parts"], strict=True):
        assert (new["mean_load_N"], new["peak_load_N"]) == approx(
            (4 * old["mean_load_N"], 4 * old["peak_load_N"]), NEAR
        )
    first, _ = rated_history(bench.ledger, bench.axis, bench.ledger.history.between("x"))
    assert first["parts"][0]["life_used"] == approx(bench.right(9)["A1"], NEAR)

    bench.history("undo", number=outcome["entry"]["id"])
    assert bench.stored() == before and ("description", "warning") in bench.alerts()
    (entry,) = history_entries(bench.plant, bench.ledger, "x")
    assert entry["undone"] and entry["who"] == "shift lead"
    with pytest.raises(UserError, match="undone already"):
        bench.history("undo", number=entry["id"])


@pytest.mark.parametrize("first", ["correct", "changed"])
def test_with_nothing_changed_and_after_an_undo_the_figures_are_exactly_as_before(bench, first):
    bench.run()
    assert bench.history("correct")["entry"] is None
    bench.edit("100 kg", "150 kg")
    bench.history(first)
    bench.run(5)
    before = bench.stored()
    assert bench.history("correct")["entry"] is None and bench.history("changed")["entry"] is None
    assert bench.stored() == before
    bench.edit("300 mm", "200 mm")
    number = bench.history("correct")["entry"]["id"]
    assert bench.stored() != before
    bench.history("undo", number=number)
    assert bench.stored() == before


def test_a_dry_run_gives_the_same_figures_and_records_nothing(bench):
    bench.run()
    bench.edit("100 kg", "400 kg")
    before, tried = bench.stored(), bench.history("correct", dry_run=True)
    assert bench.stored() == before and bench.status()["edit"]
    assert bench.history("correct")["after"] == tried["after"] != tried["before"]


@pytest.mark.parametrize("times", [1, 0], ids=["jogged", "only stood"])
def test_a_typo_leaves_no_overload(bench, times):
    bench.run()
    bench.edit("100 kg", "4000 kg")
    bench.run(times)
    bench.edit("4000 kg", "100 kg")
    assert bench.alerts() >= {("overload", "critical"), ("description", "warning")}
    bench.history("correct")
    assert bench.alerts() == set() and bench.used() == approx(bench.right(1 + times), NEAR)


def test_a_corrected_resolution_reaches_travel_and_lubrication(tmp_path):
    bench = Bench(tmp_path, AXIS.replace('"1 um"', '"0.25 um"'))
    bench.run(9)
    bench.service("lubricated")
    bench.run(45_000)
    bench.run(1, signal="length")  # a recording in millimetres owes nothing to the resolution
    bench.edit("0.25 um", "1 um")
    assert "90.0 km of travel" in bench.warnings() and ("lubrication", "warning") in bench.alerts()
    bench.history("correct")
    status = bench.status()
    assert status["travel_km"] == approx(90.0185, abs=1e-4) and status["lubrication"]["used"] == approx(
        0.900005, 1e-5
    )
    assert ("lubrication", "warning") in bench.alerts()


def test_a_changed_machine_keeps_its_past_and_a_later_correction_reaches_only_what_was_the_same(bench):
    bench.run(10)
    light = bench.used()
    bench.edit("100 kg", "400 kg")
    bench.run(1)
    assert bench.history("changed")["entry"]["at"]
    assert bench.used() == approx(added(light, bench.right(1)), 1e-6) and bench.alerts() == set()
    bench.edit("400 kg", "450 kg")
    bench.edit("300 mm", "150 mm")
    bench.edit("9 kN", "8 kN")
    bench.history("correct")
    used, heavy = bench.used(), bench.right(1)
    bench.edit("450 kg", "100 kg")
    assert used == approx(added(bench.right(10), heavy), NEAR)


@pytest.mark.parametrize("action", ["correct", "changed"])
@pytest.mark.parametrize("edit", [("100 kg", "200 kg"), ("load_factor = 1.5", "load_factor = 2")])
def test_a_date_before_the_edit_splits_the_history_there_even_within_a_booking(bench, action, edit):
    start = bench.time
    bench.run(10_000)
    date, old = start + (bench.time - start) / 4, bench.right(2500)
    bench.edit(*edit)
    bench.history(action, at=date)
    assert bench.used() == approx(added(old, bench.right(7500)), NEAR) and bench.alerts() == set()


def test_a_machine_that_was_described_ahead_of_its_change(bench):
    old = bench.right(7)
    bench.run(3)
    bench.edit("100 kg", "200 kg")
    bench.run(4)
    date = bench.time
    bench.run(2)
    bench.history("changed", at=date)
    assert bench.used() == approx(added(old, bench.right(2)), NEAR)
    with pytest.raises(UserError, match="future"):
        bench.history("changed", at=bench.time + DAY)


def test_a_node_that_still_counts_under_the_old_model_is_corrected_as_it_reports(bench):
    old = bench.axis.model
    bench.run()
    bench.edit("100 kg", "400 kg")
    bench.history("correct")
    bench.time += 2 * HOUR
    bench.run(5, model=old)
    assert bench.used() == approx(bench.right(6), NEAR) and not bench.status()["edit"]


def test_travel_under_a_description_that_no_gateway_saw_is_rated_from_its_spectrum(tmp_path):
    unseen = Bench(tmp_path / "other", AXIS.replace("100 kg", "30 kg")).axis.model
    bench = Bench(tmp_path / "own")
    bench.run(model=unseen)
    assert ("description", "warning") in bench.alerts()
    bench.history("correct")
    assert bench.used() == approx(bench.right(), 0.03) and "no gateway has seen" in bench.warnings()


@pytest.mark.parametrize(
    "edit", [("100 km", "50 km"), ('C0 = "17 kN"', 'C0 = "18 kN"'), ("standstill = false", 'machine = "Saw"')]
)
def test_an_edit_that_moves_no_life_needs_no_decision(bench, edit):
    bench.run()
    bench.edit(*edit)
    assert (bench.status()["edit"], bench.alerts()) == (None, set())


def test_edits_before_the_axis_has_moved_need_no_decision(bench):
    bench.run(0)
    bench.edit("100 kg", "120 kg")
    bench.run()
    assert (bench.status()["edit"], bench.alerts()) == (None, set())


def test_a_part_that_was_left_out_gets_its_past(tmp_path):
    bench = Bench(tmp_path, AXIS.partition("screw =")[0])
    bench.run()
    bench.write(AXIS)
    bench.history("correct")
    assert bench.used() == approx(bench.right(), 0.03)


def test_fewer_blocks_hide_no_worn_one(tmp_path):
    bench = Bench(
        tmp_path, AXIS.replace("guide = {", "guide = { blocks_per_rail = 3,").replace('"40 mm"', '"140 mm"')
    )
    bench.run(1_000_000)
    worn = f"{100 * max(bench.used()['A3'], bench.used()['B3']):.2f} %"
    bench.edit("blocks_per_rail = 3,", "")
    number = bench.history("changed")["entry"]["id"]
    assert f"no longer has A3, B3, which had used up to {worn}" in bench.warnings()
    bench.history("undo", number=number)
    bench.history("correct")
    assert bench.used() == approx(bench.right(1_000_000), 0.03) and "no longer has" not in bench.warnings()


def test_thinning_and_a_verdict_leave_a_correction_in_force(tmp_path):
    bench = Bench(tmp_path)
    epochs = [bench.run(100) for _ in range(6)]
    bench.edit("100 kg", "400 kg")
    bench.history("correct")
    for _ in range(70):
        bench.time += DAY
        bench.run(0)
    thin(bench.ledger, "x")
    void_epoch(bench.ledger, bench.ledger.epochs.get("x", epochs[2]))
    assert bench.used() == approx(bench.right(500), NEAR)
    assert "200 m of reported travel was voided" in bench.warnings()
