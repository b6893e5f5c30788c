"""A source's table and its axis, for the targets that feed one without a connection."""

import tomllib
from pathlib import Path

from axislife.plant import parse_plant
from axislife.recordings.notes import Notes
from axislife.sources.sampled import SampledFollower
from axislife.sources.troubles import Troubles
from tests.fuzz.metering import check_blocks
from tests.recordings.reading import AXIS

DUTY = 'duty = { stroke = "1 m", speed = "1 m/s", acceleration = "4 m/s^2" }\n'
FORCE = 'forces = [{ input = "force", direction = [0, 0, -1] }]\ninputs.force = { scale = "1 N" }\n'


def source_of(keys, more=FORCE):
    plant = parse_plant(tomllib.loads(f"{AXIS}{DUTY}{more}[source.one]\n{keys}"), Path("plant.toml"))
    return plant.axis("x"), plant.sources["one"]


def check_readings(source, readings):
    axis, table = source
    follower = SampledFollower(axis, table.axis["x"], Notes(), Troubles(), resends=True)
    blocks = [block for at in range(0, len(readings), 7) for block in follower.take(readings[at : at + 7])]
    check_blocks(axis, [*blocks, *follower.interrupt()])
