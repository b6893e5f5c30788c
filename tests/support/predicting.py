"""Small plants for tests of the plant file, the mechanics and the catalogue."""

import tomllib
from pathlib import Path

from axislife.mechanics.predict import predict
from axislife.plant import parse_plant

G = 9.80665
# So gentle that inertia is nothing beside the weight.
CREEP = {"stroke": "1 m", "speed": "1 mm/s", "acceleration": "1 mm/s^2"}
SPANS = {"block_span": "200 mm", "rail_span": "200 mm"}


def axis_of(folder=Path(), files=(), **keys):
    """One axis: 100 kg at the centre, creeping, with no load factor, unless `keys` say otherwise."""
    table = {"masses": [{"mass": "100 kg"}], "load_factor": 1, "duty": CREEP} | keys
    table = {key: value for key, value in table.items() if value is not None}
    plant = {"axis": {"x": table}, "catalog": {"files": list(files)}}
    return parse_plant(plant, folder / "plant.toml").axis("x")


def parts_of(summary):
    return {part["part"]: part for part in summary["parts"]}


def predicted(**keys):
    """The predicted figures of `axis_of(**keys)`, by part."""
    return parts_of(predict(axis_of(**keys)))


def plant_of(text):
    return parse_plant(tomllib.loads(text), Path("plant.toml"))
