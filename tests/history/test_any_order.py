"""Random orders of work, edits, decisions, service and verdicts, with a node that reports as it counts."""

import random

import pytest
from pytest import approx

from axislife.ledger import accept_epoch, rebuild, thin, void_epoch
from axislife.maintenance.corrections import history_entries
from axislife.mechanics.wear import Wear
from axislife_core.reporting import protocol
from tests.history.bench import DAY, Bench, counted, repeated
from tests.support.reports import deliver

EDITS = [
    ("100 kg", "250 kg"),
    ('"1 um"', '"2 um"'),
    ("300 mm", "180 mm"),
    ('"9 kN"', '"12 kN"'),
    ('"10 mm"', '"16 mm"'),
]


class Node:
    """It takes up an edit only when it is told to."""

    def __init__(self, bench):
        self.bench, self.number, self.start_um, self.all_times = bench, 0, 0, 0
        self.begin()

    def begin(self):
        self.model, self.times, self.seq = self.bench.axis.model, 0, 0
        self.totals, self.number = counted(self.model), self.number + 1

    def report(self, times, closed=False, spectrum=True):
        self.times, self.seq, self.all_times = self.times + times, self.seq + 1, self.all_times + times
        report = protocol.report(
            "n", f"e{self.number}", self.seq, self.model["id"], self.start_um, self.totals, closed, 0, None
        )
        report["totals"] = repeated(self.totals, self.times)
        if not spectrum and self.seq > 1:
            del report["totals"]["spectrum"]
        self.bench.time += 1 + times * self.totals.elapsed_ms / 1000
        deliver(self.bench.ledger, self.bench.axis, report)
        if closed:
            self.start_um += report["totals"]["travel_um"]
            self.begin()


def act(rng, bench, node):
    kind = rng.choice(
        ["work"] * 5 + ["close", "edit", "edit", "correct", "changed", "date", "service", "thin", "void"]
    )
    if kind in ("work", "close"):
        node.report(rng.choice([1, 20, 3000]), kind == "close", rng.random() < 0.5)
    elif kind == "edit":
        old, new = rng.choice(EDITS)
        bench.edit(*((old, new) if old in bench.path.read_text() else (new, old)))
    elif kind == "service":
        bench.service(rng.choice(["replaced", "lubricated"]), part=rng.choice(["screw", "A2"]))
    elif kind == "thin":
        bench.time += 1.9 * DAY
        node.report(1)
        thin(bench.ledger, "x")
    elif kind == "void":
        before, epoch = bench.used(), rng.choice(bench.ledger.epochs.of_axis("x"))
        void_epoch(bench.ledger, epoch)
        accept_epoch(bench.ledger, epoch)
        assert bench.used() == approx(before, 0.002)
    else:
        rebuild(bench.ledger, "x")
        before, at = bench.used(), bench.time - rng.uniform(0, DAY) if kind == "date" else None
        action = rng.choice(["correct", "changed"]) if at else kind
        if (entry := bench.history(action, at=at)["entry"]) and rng.random() < 0.3:
            bench.history("undo", number=entry["id"])
            assert bench.used() == approx(before, 1e-9)
        else:
            assert bench.status()["edit"] is None


@pytest.mark.parametrize("seed", [*range(6), 106, 121])
def test_nothing_is_lost_and_one_description_can_always_be_made_true_again(tmp_path, seed):
    rng, bench = random.Random(seed), Bench(tmp_path, watched=seed % 2)
    node = Node(bench)
    node.report(5)
    for _ in range(40):
        act(rng, bench, node)
    node.report(1, closed=True)
    for entry in history_entries(bench.plant, bench.ledger, "x"):
        if not entry["undone"]:
            bench.history("undo", number=entry["id"])
    wear = bench.ledger.axes.get("x").wear
    if not bench.ledger.axes.get("x").rated_as:
        assert wear == sum((epoch.wear for epoch in bench.ledger.epochs.of_axis("x")), Wear())
    bench.history("correct", at=1e9)
    assert bench.used()["A1"] == approx(bench.right(node.all_times)["A1"], 0.01)
