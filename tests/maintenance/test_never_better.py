"""Only service or a correction may make a part look better: seeded years of everything else that befalls an axis.

`python -m tests.maintenance.test_never_better FIRST LAST` runs further seeds.
"""

import random
import sys
import tempfile
from pathlib import Path

import pytest

from axislife.alerts import Watch
from axislife.ledger import Ledger, checkpoint_silent
from axislife.maintenance import thin_history
from axislife.maintenance.high_water import STEP
from tests.support.reports import deliver
from tests.support.servicing import DAY, HOUR, Shop

YEAR = 365 * DAY
SPELLS = ("work", "work", "shutdown", "dead encoder", "no network", "switched off", "clock", "service")
STEPS, SHORT_STEPS = (600, 5 * HOUR, DAY, 2 * DAY, 7 * DAY), (300, 1200, 5 * HOUR, DAY)
EARLIER = (
    "",
    'earlier.travel = "20000 km"',
    'earlier.hours = "1 year"',
    'earlier.parts.screw.hours = "2 year"',
)
SHAFT = 'bearing = { C = "9 kN", C0 = "30 kN" }\nrotation = { speed = "1000 rpm" }'
# Totals are whole numbers, and a time stamp is a whole second.
ROUNDING = 1e-6


class Years(Shop):
    def __init__(self, folder, seed):
        self.random = pick = random.Random(seed)
        interval = pick.choice(['distance = "3000 km"', 'distance = "1e6 km", time = "300 day"'])
        keys = EARLIER[seed % len(EARLIER)], f"lubrication = {{ {interval} }}", SHAFT * (seed % 3 == 2)
        super().__init__(folder, "\n".join(keys))
        self.restart()
        self.backlog, self.last, self.seen = [], None, set()
        while self.node.totals.travel_um < 2e9:  # the first moves
            metres, load = pick.choice([0.3, 3, 30, 300]), pick.choice([300, 1000, 1500])
            self.run(pick.choice([10, 600]), metres, load, strokes=pick.choice([0, 1, 20]))
            self.check(silent=False)

    def restart(self):
        """The gateway, which forgets all that is not in its ledger."""
        self.ledger.db.close()
        self.ledger = Ledger.write(self.plant.data, lambda: self.time + self.wall_error)
        self.ledger.db.execute("PRAGMA synchronous = OFF")  # or the disk would set the pace
        self.watch = Watch(self.plant, self.ledger)

    def live(self, seconds):
        end = self.time + seconds
        while self.time < end:
            self.spell(self.random.choice(SPELLS))

    def spell(self, kind):
        pick = self.random
        if kind == "service":
            back = pick.choice([0, 0, 3 * DAY, 90 * DAY])
            action, part = pick.choice(["lubricated", "lubricated", "replaced"]), pick.choice([None, "screw"])
            pump = f"cycle {self.time}" if action == "lubricated" and pick.random() < 0.5 else None
            self.service(action, part=part, at=self.ledger.now() - back, key=pump)
            self.last = None
            return self.check(silent=False)
        if kind == "clock" and pick.random() < 0.4:
            return self.leap()
        if kind == "clock":
            return self.set_clock(pick.choice([0, 0, -2 * HOUR, DAY, -10 * DAY, -400 * DAY, -self.time]))
        silent = kind in ("no network", "switched off")
        km_a_day = pick.choice([5, 40, 200]) * (kind in ("work", "no network"))
        load, steps = pick.choice([300, 1000, 1500]), pick.choice([STEPS, STEPS, SHORT_STEPS])
        for _ in range(pick.randint(1, 12)):
            self.step(kind, pick.choice(steps), km_a_day, load)
        thin_history(self.plant, self.ledger, "x")
        if pick.random() < 0.2:
            self.restart()
        return self.check(silent)

    def step(self, kind, seconds, km_a_day, load):
        pick, silent = self.random, kind in ("no network", "switched off")
        self.time += seconds
        if kind != "switched off":
            ends = pick.random() < 0.3
            metres = km_a_day * 1000 * seconds / DAY * pick.choice([0, 1, 1, 2])
            self.backlog.append(self.node.run(seconds, metres, load * bool(metres), closed=ends))
            self.node = self.node.next_epoch() if ends else self.node
        while self.backlog and not silent:
            deliver(self.ledger, self.axis, self.backlog.pop(0))
            self.time += 1
        checkpoint_silent(self.ledger)
        self.check(silent)

    def leap(self):
        """Ahead, and back again soon enough for the ledger to see the fault."""
        pick = self.random
        self.set_clock(0)
        ahead = self.ledger.now() - self.time  # of a leap that was not seen to be false
        self.set_clock(ahead + pick.choice([3 * DAY, 40 * DAY, 400 * DAY, 20 * YEAR]))
        for _ in range(pick.randint(0, 4)):
            kind = pick.choice(["work", "no network", "switched off", "service"])
            self.spell(kind) if kind == "service" else self.step(kind, pick.choice(SHORT_STEPS), 40, 1000)
        self.set_clock(ahead)

    def set_clock(self, error):
        self.wall_error = error
        self.check(silent=False)
        self.seen |= {"put right"} if self.ledger.correct_clock() else set()
        checkpoint_silent(self.ledger)
        self.check(silent=False)

    def check(self, silent):
        (new,), old = self.watch.step(), self.last
        self.last = new
        self.seen |= {alert["kind"] for alert in new["alerts"]}
        if old is None:
            return
        assert held(old) <= held(new)
        for before, after in zip(old["parts"], new["parts"], strict=True):
            step = STEP if after["part"] == "bearing" else 1  # only a turning shaft has one here
            assert after["life_used"] * step >= before["life_used"] - ROUNDING
            assert after["lubrication"]["used"] >= before["lubrication"]["used"] - ROUNDING
            if silent:
                for key in ("due", "due_earliest", "due_latest"):
                    assert (after[key] or "never") <= (before[key] or "never")
                assert after["lubrication"]["due"] <= before["lubrication"]["due"]


def held(status):
    """A critical alert counts as a warning too."""
    return {
        (alert["kind"], alert["part"], level)
        for alert in status["alerts"]
        for level in ("warning", alert["level"])
        if alert["kind"] in ("life", "lubrication")
    }


@pytest.mark.parametrize("seed", range(len(EARLIER)))
def test_without_service_no_part_ever_looks_better(tmp_path, seed):
    shop = Years(tmp_path, seed)
    shop.live(3 * YEAR)
    assert {"silent", "put right"} <= shop.seen and {"life", "lubrication"} & shop.seen


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        with tempfile.TemporaryDirectory() as folder:
            print(seed, flush=True)
            Years(Path(folder), seed).live(3 * YEAR)
