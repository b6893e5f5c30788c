"""Reports, health and pump messages, from the gateway's inbox into a real ledger and out again as a status."""

import asyncio
import functools
import json
import shutil

from axislife.errors import UserError
from axislife.gateway.inbox import Inbox
from axislife.gateway.intake import Intake
from axislife.ledger import Ledger
from axislife.ledger.schema import FILE_NAME
from axislife.maintenance import plant_status, record_cycle
from axislife.mechanics.wear import Wear
from axislife_core.reporting import protocol
from tests.fuzz.json_lines import line, mutate, parts
from tests.ledger.plants import TABLE, Wall
from tests.support.predicting import plant_of
from tests.support.reports import Counting, deliver

__all__ = ["SEEDS", "check", "mutate"]

PLANT = plant_of(TABLE)
AXIS = PLANT.axis("x")
# A refusal is counted, and every transaction moves the clock.
_RECORD = ("axes", "epochs", "history", "peaks", "health_log", "service", "events")


def _story():
    first = Counting(AXIS, epoch="first")
    second = Counting(AXIS, epoch="second", start_um=30_000_000)
    rival = Counting(AXIS, node="node2", epoch="rival")
    reports = [first.run(60, 10, strokes=20), first.run(60, 10, closed=True)]
    return [*reports, second.run(9, 1), rival.run(9, 1), second.run(1, 900), second.run(9e6, 1)]


BOOKED, *_LATER = _story()
SEEDS = [
    *(line("report", report) for report in (BOOKED, *_LATER)),
    b"\n".join(line("report", report) for report in _LATER),
    line("health", protocol.health("node1", "0.1.0", 60, 0, 1, 50_000, -61, ["Flash is full."])),
    line("pump", {"v": 1, "id": 17}) + b"\n" + line("retained", {"v": 1, "id": "a", "part": "screw"}),
    line("pump", {"v": 1, "id": 18, "at": "2027-01-15T07:00:00+01:00"}),
    line("pump", {"v": 1, "id": 19, "at": "3 days ago"}),
]


@functools.cache
def _template(folder):
    with Ledger.write(folder / "template", Wall()) as ledger:
        deliver(ledger, AXIS, BOOKED)
    return folder / "template" / FILE_NAME


def _record(ledger):
    return [ledger.db.rows(f"SELECT * FROM {table}") for table in _RECORD]


def check(data, folder):
    shutil.copy(_template(folder), folder)
    wall = Wall()
    with Ledger.write(folder, wall) as ledger:
        for number, (kind, payload) in enumerate(parts(data)[:8]):
            wall.time += (1, 400, 200_000)[number % 3]
            record, wear = _record(ledger), ledger.axes.get("x").wear
            if not _take(ledger, kind, payload):
                assert _record(ledger) == record, "a refused message changed the ledger"
            _check_wear(ledger, wear, payload)
        json.dumps(plant_status(PLANT, ledger, ledger.now()), allow_nan=False, ensure_ascii=False).encode()


def _take(ledger, kind, payload):
    """False if the message is refused."""
    if kind in (b"pump", b"retained"):
        try:
            return record_cycle(ledger, AXIS, payload, kind == b"retained", ledger.now())
        except UserError:
            return False
    inbox = Inbox()
    (inbox.add_health if kind == b"health" else inbox.add_report)("x", payload)
    assert asyncio.run(Intake(lambda: PLANT, inbox, _publish).drain(ledger))
    return not inbox.refused


async def _publish(topic, payload):
    assert protocol.decode(payload)["v"] == protocol.VERSION
    return True


def _check_wear(ledger, before, payload):
    wear, epochs = ledger.axes.get("x").wear, ledger.epochs.of_axis("x")
    assert wear == sum((epoch.wear for epoch in epochs), Wear()), "the wear is not the sum of the epochs"
    added = wear - before
    assert min(*added.counters.values(), *map(min, added.damage.values())) >= 0, "a total fell"
    if wear != before:
        report = json.loads(payload)
        booked = ledger.epochs.get("x", report["epoch"]).booked
        assert booked["seq"] == report["seq"], "a report that was set aside changed the wear"
