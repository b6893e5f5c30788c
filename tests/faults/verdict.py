"""Compares the ledger of a finished campaign with one that the same motion gave without any fault."""

import itertools
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from axislife.ledger import Ledger
from axislife.mechanics.wear import Wear
from tests.faults.machine import BOUND_CYCLES, CYCLE_UM, recording
from tests.faults.site import AXES, CUT, STEADY
from tests.support.brokers import gateway, write_plant
from tests.support.machine import AXISLIFE


def fault_free(site):
    """Each axis's wear, from a gateway and nodes of their own."""
    folder = site.folder / "fault-free"
    folder.mkdir()
    plant = write_plant(folder, AXES)

    def book(machine):
        trace = folder / f"{machine.name}.csv"
        for cycles in machine.shifts:
            trace.write_bytes(recording(cycles))
            flags = [*machine.flags, "--state", folder / machine.name, "--trace", trace, "--fast"]
            command = map(str, [*AXISLIFE, "node", "run", plant, *flags])  # a long campaign's takes minutes
            result = subprocess.run([*command], capture_output=True, text=True, timeout=3600)
            assert result.returncode == 0, result.stderr

    with gateway(plant), ThreadPoolExecutor(len(site.machines)) as pool:
        list(pool.map(book, site.machines.values()))
    with Ledger.read(folder / "data") as ledger:
        return {name: ledger.axes.get(name).wear for name in site.machines}


def check(site, expected):
    for log in site.folder.glob("*.log"):
        assert "Traceback" not in log.read_text(errors="replace"), f"see {log}"
    with Ledger.read(site.data) as ledger:
        for name, machine in site.machines.items():
            record, epochs = ledger.axes.get(name), ledger.epochs.of_axis(name)
            assert expected[name].counters["travel_um"] == machine.cycles * CYCLE_UM
            assert (record.missing_um, record.set_aside, record.refused, record.rival) == (0, [], {}, None)
            counted = sum((epoch.wear for epoch in epochs), Wear())
            assert record.wear.counters == counted.counters
            history = [point.wear.travel for point in ledger.history.between(name)]
            assert history == sorted(history) and history[-1] == record.wear.travel
            if name in STEADY:
                assert record.wear == counted == expected[name], f"{record.wear} is not {expected[name]}"
            if name in CUT:
                _check_cuts(machine, epochs)
                assert _per_metre(record.wear) == pytest.approx(_per_metre(expected[name]), rel=0.02)


def _per_metre(wear):
    return [total / wear.travel for _, sums in sorted(wear.damage.items()) for total in sums]


def _check_cuts(machine, epochs):
    """Cut by cut, so that travel counted twice cannot hide behind travel lost elsewhere."""
    for cut in machine.cuts:
        assert 0 <= cut.unsaved_um < BOUND_CYCLES * CYCLE_UM, f"{machine.name}: {cut}"
    assert machine.saved_um + sum(cut.unsaved_um for cut in machine.cuts) == machine.cycles * CYCLE_UM
    # The ledger has all that the node saved. Beyond that it may have only what was reported just before a cut.
    starts = {epoch.booked["start_um"] for epoch in epochs if epoch.wear.travel}
    for start, end in itertools.pairwise([*sorted({0, *starts} - {machine.saved_um}), machine.saved_um]):
        booked = sum(e.wear.counters["travel_um"] for e in epochs if start <= e.booked["start_um"] < end)
        unsaved = sum(cut.unsaved_um for cut in machine.cuts if start <= cut.saved_um <= end)
        assert 0 <= booked - (end - start) <= unsaved, f"{machine.name}: {booked} µm from {start} to {end}"
    assert sum(epoch.wear.counters["travel_um"] for epoch in epochs) <= machine.cycles * CYCLE_UM
