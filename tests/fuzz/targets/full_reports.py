"""Reports with a spectrum, the condition's sums and a reading, as a large plant joins them, and a correction after."""

import asyncio
import contextlib
import functools
import json
import shutil
from dataclasses import replace

from axislife.errors import UserError
from axislife.gateway.inbox import Inbox
from axislife.gateway.intake import Intake
from axislife.gateway.presence import Presence
from axislife.history.decisions import correct, undo
from axislife.history.measured import MeasuredDuty
from axislife.history.settling import settle
from axislife.ledger import Ledger, note_models
from axislife.ledger.schema import FILE_NAME
from axislife.maintenance import plant_status
from axislife.mechanics.wear import Wear
from axislife_core.loads.model import LoadModel
from axislife_core.reporting import protocol
from tests.condition.rig import Rig
from tests.fuzz.json_lines import line, mutate, parts
from tests.ledger.plants import TABLE, Wall
from tests.motion.profiles import Motion, measure, out_and_back
from tests.support.predicting import plant_of

__all__ = ["SEEDS", "check", "mutate"]

_TEXT = TABLE + 'motor = { input = "drive" }\ninputs = { drive = { scale = "1 Nm" } }\n'
PLANT, HEAVIER = plant_of(_TEXT), plant_of(_TEXT.replace('"300 kg"', '"420 kg"'))
AXIS = PLANT.axis("x")


def _report(strokes, spectrum, closed=False):
    moves = [phase for n in range(strokes) for phase in out_and_back(0.05, 0.2 + n / 10, 2.0 + 3 * n)]
    totals = measure(LoadModel(AXIS.model), *Rig(300, 20, 20, efficiency=0.9).sample(Motion(moves), noise=3))
    loads = {name: part.peak_mN for name, part in totals.parts.items()}
    report = protocol.report("n", "e", strokes, AXIS.model["id"], 0, totals, closed, 5, loads, spectrum)
    reading = {"position_um": 1, "velocity_um_s": 2, "inputs": {"drive": 0.4}}
    return line("report", report | {"reading": reading})


_STORY = [_report(1, True), _report(2, False), _report(3, True, closed=True)]
SEEDS = [
    *_STORY,
    b"\n".join(_STORY[:2]),
    b"\n".join([_STORY[0], b"turn", *_STORY[1:]]),
    line(
        "claim", {"v": 1, "gateway": "other", "host": "pc", "axes": ["x"], "renew": True, "state": "online"}
    ),
]


@functools.cache
def _template(folder):
    with Ledger.write(folder / "template", Wall()) as ledger:
        note_models(ledger, [AXIS])
        settle(ledger, AXIS)
    return folder / "template" / FILE_NAME


async def _publish(topic, payload):
    return True


def check(data, folder):
    shutil.copy(_template(folder), folder)
    wall, inbox, presence = Wall(), Inbox(), Presence(lambda: PLANT, lambda: True)
    inbox.join_seconds = 60.0
    with Ledger.write(folder, wall) as ledger:
        for kind, payload in [*parts(data)[:6], (b"turn", b"")]:
            if kind == b"claim":
                presence.receive(payload, False)
                presence._review(ledger)
            elif kind == b"turn":
                wall.time += 400
                assert asyncio.run(Intake(lambda: PLANT, inbox, _publish).drain(ledger))
            else:
                inbox.add_report("x", payload)
        wear = ledger.axes.get("x").wear
        assert _same(wear, sum((epoch.wear for epoch in ledger.epochs.of_axis("x")), Wear()))
        _show(PLANT, ledger)
        with contextlib.suppress(UserError):
            note_models(ledger, [heavier := HEAVIER.axis("x")])
            if entry := correct(ledger, heavier):
                _show(HEAVIER, ledger)
                undo(ledger, "x", heavier, entry.id)
        assert _same(ledger.axes.get("x").wear, wear), "undoing a correction does not give the wear back"


def _same(one, other):
    """A sum of the condition that is absent counts as 0."""
    apart = (one - other).condition.values()
    return not any(apart) and replace(one, condition={}) == replace(other, condition={})


def _show(plant, ledger):
    shown = plant_status(plant, ledger, ledger.now()), MeasuredDuty(ledger, plant.axis("x")).classes()
    json.dumps(shown, allow_nan=False, ensure_ascii=False).encode()
