"""Strikes a site with faults in a seeded order. Where each one lands also depends on the computer's timing."""

import itertools
import random
import shutil
import time
from collections import Counter

from tests.faults.faults import fill_disk
from tests.faults.site import STEADY
from tests.support.machine import axislife

_ROUND = 50  # faults for each backup and restore


class Campaign:
    """A fault lasts up to `longest` seconds, and the next one seldom waits for its end."""

    def __init__(self, site, seed, kinds, longest):
        self.struck = Counter()
        self.in_flow = 0  # faults that came within two seconds of a booking
        self.rolled_back_um = []  # by each restore
        self._site = site
        self._chance = random.Random(seed)
        self._kinds = [kind for kind in kinds if site.disk.mounted or kind is not fill_disk]
        self._longest = longest

    def run(self, count):
        decks = (self._chance.sample(self._kinds, len(self._kinds)) for _ in itertools.count())
        faults = list(itertools.islice(itertools.chain.from_iterable(decks), count))
        self._site.recover()
        for start in range(0, count, _ROUND):
            self._round(faults[start : start + _ROUND])
        self._site.finish()

    def _round(self, faults):
        """A node whose storage fills gives up its second copies, so no disk fills once a backup will need them."""
        site, late = self._site, len(faults) // 3
        after = [fault for fault in faults if fault is not fill_disk][-late:]
        before = list((Counter(faults) - Counter(after)).elements())
        self._strike(self._chance.sample(before, len(before)))
        backup = self._backup()
        for machine in map(site.machines.get, STEADY):
            site.wait(lambda machine=machine: machine.working, "a node")
            machine.end_shift()
        self._strike(after[: 2 * late // 3])
        site.wait(lambda: all(site.machines[name].working for name in STEADY), "the next shift")
        self._restore(backup)
        self._strike(after[2 * late // 3 :])
        site.recover()

    def _strike(self, faults):
        site, chance = self._site, self._chance
        for fault in faults:
            if chance.random() < 0.4:
                site.await_booking()
            site.run_for(chance.uniform(0, self._longest / 4))
            fault(site, chance, self._longest * chance.random() ** 2)
            self.struck[fault.__name__] += 1
            self.in_flow += time.monotonic() - site.booked_at < 2

    def _backup(self):
        site = self._site
        site.wait(lambda: not site.disk.full, "room on the disk")
        site.await_booking()
        path = site.folder / f"backup-{len(self.rolled_back_um)}.sqlite"
        _command("backup", site.planner.true_plant, path)
        return path

    def _restore(self, backup):
        site = self._site
        site.gateway.kill()
        site.planner.kill_command()
        ahead = _travel_um(site)
        _command("restore", site.planner.true_plant, backup)
        for aside in site.data.glob("replaced-*"):  # ten of them, each with its journal, would fill the disk
            shutil.move(aside, site.folder)
        site.booked_um = _travel_um(site)
        self.rolled_back_um.append(sum(ahead.values()) - sum(site.booked_um.values()))


def _travel_um(site):
    return {name: record.wear.counters["travel_um"] for name, record in site.records().items()}


def _command(*words):
    result = axislife(*words)
    assert result.returncode == 0, result.stderr
