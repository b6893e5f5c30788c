"""A whole plant file, from its text to each axis's predicted lives."""

import json
from importlib import resources

from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife.plant import load_plant
from tests.fuzz.text_changes import mutator

_EXAMPLES = sorted((resources.files("axislife") / "examples").iterdir(), key=str)
_SLIDING = b"""[gateway]
site = "north"
[axis.z]
masses = [{ mass = "8 kg" }]
screw = { model = "DCM32", lead = "6 mm" }
earlier = { travel = "100 km" }
duty = { stroke = "0.1 m", speed = "10 mm/s", acceleration = "0.1 m/s^2" }
[axis.copy]
like = "z"
mounting = "vertical"
"""
SEEDS = [*(path.read_bytes() for path in _EXAMPLES if path.name.endswith(".toml")), _SLIDING]
mutate = mutator(SEEDS)


def check(data, folder):
    (path := folder / "plant.toml").write_bytes(data)
    try:
        summaries = [predict(axis) for axis in load_plant(path).axes.values()]
    except UserError:
        assert data not in SEEDS
        return
    json.dumps(summaries, allow_nan=False)
    assert all(part["life_km"] is None or part["life_km"] > 0 for each in summaries for part in each["parts"])
