"""An entry that is undone months later, when the history has been thinned, against a twin that never had it."""

import random

import pytest
from pytest import approx

from axislife.maintenance import thin_history
from tests.history.bench import AXIS, DAY, HOUR, Bench
from tests.history.test_any_order import EDITS, Node


def work(rng, bench, node, days):
    for _ in range(days):
        for _ in range(rng.randint(1, 8)):
            bench.time += rng.choice([0, 600, HOUR])
            node.report(rng.choice([1, 20, 300]), closed=rng.random() < 0.1)
        bench.time += rng.choice([0, DAY, 20 * DAY])
        if rng.random() < 0.2:
            bench.service(rng.choice(["replaced", "lubricated"]), part=rng.choice(["screw", "A2"]))


def figures(folder, seed, entered):
    rng = random.Random(seed)
    bench = Bench(folder, AXIS + rng.choice(["", 'earlier.travel = "900 km"', 'earlier.hours = "1 year"']))
    node, (first, second) = Node(bench), rng.sample(EDITS, 2)
    work(rng, bench, node, 4)
    if seed % 2:  # an entry that stays
        bench.edit(*first)
        bench.history(rng.choice(["correct", "changed"]))
        work(rng, bench, node, 4)
    bench.edit(*second)
    action, at = rng.choice(["correct", "changed"]), rng.choice([None, bench.time - rng.uniform(0, 2 * DAY)])
    entry = bench.history(action, at=at, dry_run=not entered)["entry"]
    work(rng, bench, node, 6)
    bench.time += 70 * DAY
    node.report(1)
    before = len(bench.ledger.history.between("x"))
    thin_history(bench.plant, bench.ledger, "x")
    assert len(bench.ledger.history.between("x")) < before
    if entered:
        bench.history("undo", number=entry["id"])
    else:
        bench.time += 1
    status = bench.status()
    return status["travel_km"], *(
        figure
        for part in status["parts"]
        for figure in (part["life_used"], part["peak_load_N"], part["lubrication"]["used"])
    )


@pytest.mark.parametrize("seed", [0, 1, 2, 13, 26])
def test_undoing_after_thinning_gives_the_figures_of_a_history_without_the_entry(tmp_path, seed):
    undone, never = (figures(tmp_path / str(entered), seed, entered) for entered in (True, False))
    # An entry that stays is worked out anew, from spectra that are stored to four digits.
    assert undone == approx(never, 1e-4 if seed % 2 else 1e-9)
