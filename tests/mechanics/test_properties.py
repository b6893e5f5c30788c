"""What must hold for any arrangement and any loads."""

import math

import pytest
from hypothesis import given, strategies as st

from axislife.plant.geometry import block_positions
from axislife_core.loads.model import LoadModel
from tests.support.predicting import G, axis_of, predicted

DUTY = {"stroke": "400 mm", "speed": "0.8 m/s", "acceleration": "9 m/s^2", "deceleration": "4 m/s^2"}
triples = st.tuples(*[st.integers(-500, 500)] * 3)


def layouts(least):
    return st.fixed_dictionaries(
        {
            "rails": st.integers(least, 4),
            "blocks": st.integers(least, 6),
            "contact": st.booleans() if least == 1 else st.just(False),
            "spans": st.tuples(st.integers(100, 900), st.integers(100, 900)),
            "roll": st.integers(-180, 180),
            "pitch": st.integers(-90, 90),
            "drive": triples,
            "masses": st.lists(st.tuples(st.integers(5, 500), triples), min_size=1, max_size=3),
            "forces": st.lists(st.tuples(triples, triples), max_size=2),
        }
    )


def keys(layout, scale=1, mirror=1, element="ball"):
    """The plant file's keys, with all loads times `scale` and all y times `mirror`."""

    def vector(values, unit, times=1):
        x, y, z = values
        return [f"{times * value} {unit}" for value in (x, mirror * y, z)]

    return {
        "roll": f"{mirror * layout['roll']} deg",
        "pitch": f"{layout['pitch']} deg",
        "drive_at": vector(layout["drive"], "mm"),
        "masses": [{"mass": f"{scale * kg} kg", "at": vector(at, "mm")} for kg, at in layout["masses"]],
        "forces": [{"force": vector(f, "N", scale), "at": vector(at, "mm")} for f, at in layout["forces"]],
        "guide": {
            "C": "30 kN",
            "C0": "50 kN",
            "element": element,
            "rails": layout["rails"],
            "blocks_per_rail": layout["blocks"],
            "close_contact": layout["contact"],
            "block_span": f"{layout['spans'][0]} mm",
            "rail_span": f"{layout['spans'][1]} mm",
            **dict.fromkeys(("K_roll", "K_pitch", "K_yaw"), "0.08 /mm"),
        },
        "screw": {"C": "10 kN", "lead": "10 mm"},
        "duty": DUTY,
    }


def cross(place, force):
    (x, y, z), (fx, fy, fz) = place, force
    return y * fz - z * fy, z * fx - x * fz, x * fy - y * fx


@given(layouts(2), st.integers(-30, 30))
def test_the_blocks_and_the_drive_balance_the_applied_force_and_moment(layout, acceleration):
    roll, pitch = math.radians(layout["roll"]), math.radians(layout["pitch"])
    field = (
        -G * math.sin(pitch) - acceleration,
        -G * math.cos(pitch) * math.sin(roll),
        -G * math.cos(pitch) * math.cos(roll),
    )
    acting = [(at, [kg * share for share in field]) for kg, at in layout["masses"]]
    acting += [(at, force) for force, at in layout["forces"]]
    acting.append((layout["drive"], (-sum(force[0] for _, force in acting), 0, 0)))
    axis = axis_of(**keys(layout))
    model = LoadModel(axis.model)
    blocks = model.block_forces(model.wrench(1, acceleration, 0.0, []))
    for (x, y), [(radial, lateral)] in zip(block_positions(axis.guide).values(), blocks, strict=True):
        acting.append(((x * 1000, y * 1000, 0), (0, -lateral, radial)))  # the rail pushes back
    for direction in range(3):
        assert sum(force[direction] for _, force in acting) == pytest.approx(0, abs=1e-5)
        assert sum(cross(at, force)[direction] for at, force in acting) == pytest.approx(0, abs=1e-2)


@given(layouts(1))
def test_a_mirrored_axis_gives_mirrored_results(layout):
    plain, mirrored = predicted(**keys(layout)), predicted(**keys(layout, mirror=-1))
    rails = "ABCD"[: layout["rails"]]
    opposite = str.maketrans(rails, rails[::-1])
    for name, part in plain.items():
        for figure in ("mean_load_N", "peak_load_N"):
            assert mirrored[name.translate(opposite)][figure] == pytest.approx(
                part[figure], rel=1e-6, abs=0.02
            )


@given(layouts(1), st.sampled_from([("ball", 3), ("roller", 10 / 3)]))
def test_twice_the_load_gives_an_eighth_of_the_life_of_balls_and_less_for_rollers(layout, rolling):
    element, exponent = rolling
    once, twice = (predicted(**keys(layout, scale, element=element)) for scale in (1, 2))
    loaded = [name for name, part in once.items() if part["mean_load_N"] > 1]
    assert "screw" in loaded
    for name in loaded:
        shorter = 8 if name == "screw" else 2**exponent
        assert twice[name]["life_km"] * shorter == pytest.approx(once[name]["life_km"], rel=1e-4)
