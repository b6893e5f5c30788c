"""Totals at the edge of what is booked, such as strokes without travel. One such axis must not break the status."""

import json
import random

import pytest

from axislife_core.condition import sums
from axislife_core.reporting.totals import COUNTERS
from tests.support.reports import deliver
from tests.support.servicing import DAY, Shop

AXES = (
    "",
    'earlier.hours = "1 year"\nduty = { stroke = "1 m", speed = "1 m/s", acceleration = "5 m/s^2" }',
    'earlier.travel = "9 km"\nbearing = { C = "9 kN", C0 = "30 kN" }\nrotation = { speed = "10 rpm" }',
    'motor = { input = "drive" }\ninputs.drive = { scale = "1 Nm" }',
)
FIT = [f"fit_{a}{b}" for index, a in enumerate(sums.TERMS) for b in sums.TERMS[index:]]
SHAKING = [sums.TRAVEL, sums.WATCHED, sums.SHAKEN, sums.SWINGS, sums.POWER, sums.SQUARES, sums.CUBES]


def odd_report(rng, node):
    report = node.run(0, load=0, closed=True)
    totals = report["totals"]
    totals |= {name: rng.choice([0, 0, 1, 2, 1000]) for name in (*COUNTERS, "peak_speed_um_s")}
    totals["short_strokes"] = min(totals["short_strokes"], totals["strokes"])
    for part in totals["parts"].values():
        part["peak_mN"] = rng.choice([0, 1, 10**6])
        part["sums"] = [rng.choice([0, 1, 10**6]) for _ in part["sums"]]
    names = rng.choice([[], SHAKING, [*SHAKING, *FIT, sums.INTERVALS, "low_um"]])
    totals["condition"] = {name: rng.choice([0, 0, -1, 1, 100, 10**9]) for name in names}
    return report


@pytest.mark.parametrize("seed", range(12))
def test_the_status_has_finite_figures(tmp_path, seed):
    rng, shop = random.Random(seed), Shop(tmp_path, AXES[seed % len(AXES)])
    for _ in range(6):
        shop.time += rng.choice([0, 1, DAY, 8 * DAY])
        deliver(shop.ledger, shop.axis, odd_report(rng, shop.node))
        shop.node = shop.node.next_epoch()
        if rng.random() < 0.2:
            shop.service(rng.choice(["lubricated", "replaced"]))
        json.dumps(shop.status(), allow_nan=False)
    assert shop.ledger.axes.get("x").reported
