"""A part that comes out keeps the ratings that it had, and its neighbours keep theirs."""

import pytest
from pytest import approx

from axislife.maintenance import undo_service
from tests.history.bench import DAY, added

NEW_SCREW = 'C = "9 kN", C0 = "25 kN", lead = "10 mm"', 'C = "22 kN", C0 = "60 kN", lead = "20 mm"'
ORDERS = pytest.mark.parametrize("edit_first", [True, False], ids=["edit first", "service first"])


def fit(bench, edit_first, edit, part):
    if edit_first:
        bench.edit(*edit)
    entry = bench.service(part=part)
    if not edit_first:
        bench.edit(*edit)
    return entry


@ORDERS
def test_a_new_screw_with_another_lead(bench, edit_first):
    bench.run(1000)
    before = bench.used()
    (old,) = fit(bench, edit_first, NEW_SCREW, "screw")["old_parts"]
    assert (old["life_used"], old["ratings"]["C_N"]) == (approx(before["screw"]), 9000)
    assert bench.used() == approx(before | {"screw": 0}) and bench.alerts() == set()
    bench.run(500)
    assert bench.used() == approx(added(before | {"screw": 0}, bench.right(500)))


@ORDERS
def test_one_longer_block_leaves_its_neighbours_as_they_are(bench, edit_first):
    bench.run(1000)
    before = bench.used()
    edit = "guide = {", 'guide = { blocks = { A2 = { C = "14 kN", C0 = "26 kN" } },'
    (old,) = fit(bench, edit_first, edit, "A2")["old_parts"]
    assert old["life_used"] == approx(before["A2"])
    assert bench.used() == approx(before | {"A2": 0}) and bench.alerts() == set()


def test_one_replaced_block_does_not_settle_an_edit_of_all_four(bench):
    bench.run(1000)
    before = bench.used()
    fit(bench, True, ('C = "10 kN"', 'C = "14 kN"'), "A2")
    assert bench.status()["edit"]["keys"] == ["guide.C"]
    bench.history("changed")
    assert bench.used() == approx(before | {"A2": 0})


def test_an_old_replacement_settles_nothing(bench):
    bench.service(part="screw")
    bench.run(1000)
    bench.time += 40 * DAY
    bench.run(0)
    before = bench.used()["screw"]
    bench.edit(*NEW_SCREW)
    screw = next(part for part in bench.status()["edit"]["parts"] if part["part"] == "screw")
    assert screw["life_used_if_changed"] == approx(before) and screw["life_used"] < before / 20


@pytest.mark.parametrize("together", [True, False], ids=["one edit", "two edits"])
def test_a_mass_that_is_corrected_too_reaches_the_bearings_past_under_the_old_lead(bench, together):
    bench.run(1000)
    text = bench.path.read_text().replace("100 kg", "200 kg").replace('C = "7 kN"', 'C = "6 kN"')
    bench.service(part="screw")
    if not together:
        bench.edit(*NEW_SCREW)
        bench.history("correct")
    bench.write(text.replace(*NEW_SCREW))
    assert "masses[1].mass" in bench.status()["edit"]["keys"]
    bench.history("correct")
    used = bench.used()
    bench.write(text)
    assert used == approx(bench.right(1000) | {"screw": 0}, 0.01)


def test_undoing_the_replacement_opens_the_edit_again(bench):
    bench.run(1000)
    entry = fit(bench, True, NEW_SCREW, "screw")
    undo_service(bench.ledger, "x", entry["id"], bench.ledger.now())
    assert bench.status()["edit"]["keys"] == ["screw.C", "screw.C0", "screw.lead"]
