"""Only service or a correction may make a part look better: seeded years of everything else that befalls an axis."""

import random

import pytest

from axislife.alerts import Watch
from axislife.ledger import checkpoint_silent, thin
from tests.support.reports import deliver
from tests.support.servicing import DAY, HOUR, Shop

SPELLS = ("work", "work", "shutdown", "dead encoder", "no network", "switched off", "clock", "service")
EARLIER = (
    "",
    'earlier.travel = "20000 km"',
    'earlier.hours = "1 year"',
    'earlier.parts.screw.hours = "2 year"',
)
# Totals are whole numbers, and a time stamp is a whole second.
ROUNDING = 1e-6


class Years(Shop):
    def __init__(self, folder, seed):
        self.random = random.Random(seed)
        interval = self.random.choice(['distance = "3000 km"', 'distance = "1e6 km", time = "300 day"'])
        super().__init__(folder, f"{EARLIER[seed % len(EARLIER)]}\nlubrication = {{ {interval} }}")
        self.watch = Watch(self.plant, self.ledger)
        self.backlog, self.last, self.seen = [], None, set()
        self.run(HOUR, 2000)

    def spell(self, kind):
        pick = self.random
        if kind == "service":
            back = pick.choice([0, 0, 3 * DAY, 90 * DAY])
            action, part = pick.choice(["lubricated", "lubricated", "replaced"]), pick.choice([None, "screw"])
            self.service(action, part=part, at=self.ledger.now() - back)
            self.last = None
            return self.check(silent=False)
        if kind == "clock":
            self.wall_error = pick.choice([0, 0, -2 * HOUR, DAY, -10 * DAY, -400 * DAY, -self.time])
            assert not self.ledger.correct_clock()
            return self.check(silent=False)
        silent = kind in ("no network", "switched off")
        km_a_day = pick.choice([5, 40, 200]) * (kind in ("work", "no network"))
        load = pick.choice([300, 1000, 1500])
        for _ in range(pick.randint(1, 12)):
            seconds = pick.choice([600, 5 * HOUR, DAY, 2 * DAY, 7 * DAY])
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
        thin(self.ledger, "x")
        return self.check(silent)

    def check(self, silent):
        (new,), old = self.watch.step(), self.last
        self.last = new
        self.seen |= {alert["kind"] for alert in new["alerts"]}
        if old is None:
            return
        assert held(old) <= held(new)
        for before, after in zip(old["parts"], new["parts"], strict=True):
            assert after["life_used"] >= before["life_used"] - ROUNDING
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


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 12, 15, 49, 101])
def test_without_service_no_part_ever_looks_better(tmp_path, seed):
    shop = Years(tmp_path, seed)
    end = shop.time + 3 * 365 * DAY
    with shop.ledger.transaction():  # or the disk would set the pace
        while shop.time < end:
            shop.spell(shop.random.choice(SPELLS))
    assert "silent" in shop.seen and {"life", "lubrication"} & shop.seen
