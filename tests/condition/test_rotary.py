"""An indexing table with a torque input: 22 kg·m², 12 Nm of friction and 4 Nm for each rad/s, behind a gear of 50."""

import math
import random
import re
import tomllib
from pathlib import Path

import pytest

from axislife.ledger import Ledger
from axislife.maintenance import axis_status
from axislife.mechanics.condition import condition_caveats, figures
from axislife.mechanics.rating import rate
from axislife.plant import parse_plant
from tests.condition.rig import cycles, wear_of
from tests.motion.profiles import MASK, Motion, move, steady
from tests.support.reports import Counting, deliver

MOTOR = {
    "motor": {"input": "drive", "efficiency": 1, "inertia": "10 kg*cm^2"},
    "inputs": {"drive": {"scale": "1 Nm"}},
}
FRICTION = {"drag": "12 Nm", "viscous_drag": "4 N*m*s/rad"}
STEPS = (0.25, 0.5, 1.6), (0.25, 0.2, 1), (0.5, 0.35, 2)  # in turns
MOTIONS = {
    "one way": Motion([phase for step in STEPS * 3 for phase in (*move(*step), steady(0, 0.3137))]),
    "both ways": cycles(*STEPS),
    "gentle": cycles((0.25, 0.1, 0.15), (0.25, 0.05, 0.1)),
}


def plant_of(inertia=22, **keys):
    table = {
        "motion": "rotary",
        "masses": [{"mass": "180 kg", "inertia": f"{inertia} kg*m^2"}],
        "ring": {"model": "RB12016"},
        "drive_at": ["100 mm", "0 mm", "0 mm"],  # so the torque loads the ring
        "sensor": {"lines_per_turn": 2500, "ratio": 50},
    }
    tables = {"axis": {"x": table | keys}, "alerts": {"friction": {"over": "6 m"}}}
    return parse_plant(tables, Path("plant.toml"))


def sampled(motion, dry=12, gain=1.0):
    """At 250 Hz, with a noisy torque that is 8 ms late."""
    rng, times = random.Random(1), [index / 250 for index in range(int(motion.seconds * 250))]

    def torque(time):
        acceleration, speed, _ = motion.state(time - 0.008)
        direction = (speed > 1e-9) - (speed < -1e-9)
        return (math.tau * ((22 + 0.001 * 50**2) * acceleration + 4 * speed) + dry * direction) / 50

    return (
        [round(time * 1e6) for time in times],
        [round(motion.state(time)[2] * 500_000) & MASK for time in times],
        [[gain * (torque(time) + rng.gauss(0, 0.02)) for time in times]],
    )


def ring_life(axis, wear):
    return rate(axis, axis.parts[0], wear).life


@pytest.mark.parametrize("name", MOTIONS)
def test_inertia_and_friction_are_found_in_the_units_of_the_plant_file(name):
    typed, samples = plant_of(14, **MOTOR).axis("x"), sampled(MOTIONS[name])
    wear = wear_of(typed, *samples)
    said = " ".join(condition_caveats(typed, wear))
    assert float(re.search(r"moving inertia of (\S+) kg\*m\^2", said)[1]) == pytest.approx(22, rel=0.03)
    assert not any(figures(typed, wear).values())  # they are in kg and N
    lines = tomllib.loads("\n".join(re.findall(r"`((?:drag|viscous_drag) = [^`]+)`", said)))
    assert [float(line.split()[0]) for line in lines.values()] == pytest.approx([12, 4], rel=0.15)
    alone, true = plant_of(**lines).axis("x"), plant_of(**lines, **MOTOR).axis("x")
    life = ring_life(alone, wear_of(alone, *samples[:2]))
    assert ring_life(typed, wear) == pytest.approx(life, rel=0.05)
    assert condition_caveats(true, wear_of(true, *samples)) == []


@pytest.mark.parametrize("name", MOTIONS)
@pytest.mark.parametrize(("gain", "words"), [(0, "dead"), (-1, "other sign")])
def test_a_torque_that_cannot_be_true_is_named(name, gain, words):
    axis, plain = plant_of(**FRICTION, **MOTOR).axis("x"), plant_of(**FRICTION).axis("x")
    samples = sampled(MOTIONS[name], gain=gain)
    (said,) = condition_caveats(axis, wear := wear_of(axis, *samples))
    assert '"drive"' in said and words in said
    assert ring_life(axis, wear) < 1.05 * ring_life(plain, wear_of(plain, *samples[:2]))


def test_dry_running_raises_friction(tmp_path):
    plant, now = plant_of(**FRICTION, **MOTOR), 1.7e9
    node = Counting(axis := plant.axis("x"))
    with Ledger.write(tmp_path, lambda: now) as ledger:
        for dry, rise, alerts in [(12, 0, []), (19, 0.37, ["friction"])]:
            wear = wear_of(axis, *sampled(MOTIONS["one way"], dry))
            for _ in range(3):
                now += 20
                for name, total in wear.condition.items():
                    node.totals.condition[name] = node.totals.condition.get(name, 0) + total
                deliver(ledger, axis, node.run(20, wear.travel, 200, 9))
            status = axis_status(plant, ledger, axis, now)
            assert status["condition"]["friction_rise"] == pytest.approx(rise, abs=0.03)
            assert [alert["kind"] for alert in status["alerts"]] == alerts
    assert "over the last 6.00 turns" in status["alerts"][0]["message"]
