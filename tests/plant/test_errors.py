"""A faulty plant file gets one message, which names the key and the fix."""

import pytest

from axislife.errors import UserError
from tests.support.machine import axislife
from tests.support.predicting import plant_of

PLANT = """
[axis.x]
mounting = "wall"
max_speed = "1 m/s"
masses = [{ mass = "80 kg", at = ["0 mm", "10 mm", "90 mm"] }]
guide = { C = "20 kN", block_span = "300 mm", rail_span = "200 mm" }
screw = { C = "5 kN", lead = "10 mm" }
duty = { stroke = "1 m", speed = "0.5 m/s", acceleration = "2 m/s^2" }
"""
FAULTS = [
    ("rail_span", "rail_spam", "axis.x.guide.rail_spam", '"rail_span"'),
    ("[axis.x]", "[axes.x]", "axes", '"axis"'),
    ('"300 mm"', "300", "axis.x.guide.block_span", '"300 mm"'),
    ('"80 kg"', '"80"', "axis.x.masses[1].mass", '"80 kg"'),
    ('"20 kN"', '"2000 kg"', "axis.x.guide.C", '"2000 kgf"'),
    ('"200 mm"', '"-200 mm"', "axis.x.guide.rail_span", "positive"),
    ('"200 mm"', '"0 mm"', "axis.x.guide.rail_span", "positive"),
    ('"10 mm" }', '"10 N" }', "axis.x.screw.lead", "such as mm"),
    ('"20 kN"', '"20 kNn"', "axis.x.guide.C", "did you mean"),
    ('"20 kN"', '"20,000 N"', "axis.x.guide.C", "write 20000 or 20.000"),
    ('"20 kN"', '"nan N"', "axis.x.guide.C", "not a number"),
    ('"20 kN"', '"1e999 N"', "axis.x.guide.C", "out of range"),
    ('"wall"', '"verticle"', "axis.x.mounting", '"vertical"'),
    (', rail_span = "200 mm"', "", "axis.x.guide.rail_span", "rails = 1"),
    (', rail_span = "200 mm"', ", rails = 1", "axis.x.guide.K_roll", "M0_roll"),
    (', rail_span = "200 mm"', ", rails = 5", "axis.x.guide.rails", "at most 4"),
    (', lead = "10 mm"', "", "axis.x.screw.lead", "travel per turn"),
    ('"10 mm", "90 mm"]', '"10 mm"]', "axis.x.masses[1].at", "[x, y, z]"),
    ('"80 kg",', '"80 kg", when = "foward",', "axis.x.masses[1].when", '"forward"'),
    ('mass = "80 kg"', 'input = "cell"', "axis.x.masses[1].input", "inputs.cell"),
    ('"1 m/s"', '"0.1 m/s"', "axis.x.duty.speed", "raise max_speed"),
    ('C = "20 kN"', 'C = "20 kN", preload = "Z1"', "axis.x.guide.preload", "fraction of C"),
    ("[axis.x]", '[axis."a/b"]', "axis.a/b", "`machine`"),
    ("[axis.x]", '[axis.y]\nlike = "x"\n[axis.x]\nlike = "y"', "axis.x.like", "remove one `like`"),
    ("[axis.x]", '[axis.y]\nlike = "xx"\n[axis.x]', "axis.y.like", '"x"'),
    ("[axis.x]", '[axis.x]\nmachine = "${AXISLIFE_UNSET}"', "axis.x.machine", "environment variable"),
    ("[axis.x]", "[axis.x]\nlubrication.parts.scerw = {}", "axis.x.lubrication.parts.scerw", '"screw"'),
    ("[axis.x]", "[axis.x]\nreliability = 99.9", "axis.x.reliability", '"99 %"'),
    ("[axis.x]", "[axis.x]\nearlier.travel = 4200", "axis.x.earlier.travel", '"4200 km"'),
    ("[axis.x]", "[axis.x]\nearlier.hours = 900", "axis.x.earlier.hours", '"900 h"'),
    ("[axis.x]", "[axis.x]\nlubrication.distance = 100", "axis.x.lubrication.distance", '"100 km"'),
    ('C = "20 kN"', 'C = "20 kN", rated_distance = 50', "axis.x.guide.rated_distance", '"50 km"'),
    ('rail_span = "200 mm"', 'rails = 1, K_roll = "0.07 /m"', "axis.x.guide.K_roll", '"/mm"'),
    (
        'rail_span = "200 mm"',
        'rails = 1, C0 = "30 kN", M0_roll = "350 kN*m"',
        "axis.x.guide.M0_roll",
        "the unit",
    ),
    ("[axis.x]", "[axis.x]\nload_factor = 0.5", "axis.x.load_factor", "at least 1"),
]


@pytest.mark.parametrize(("good", "bad", "key", "fix"), FAULTS)
def test_a_fault_names_its_key_and_the_fix(good, bad, key, fix):
    assert PLANT.count(good) == 1
    with pytest.raises(UserError) as caught:
        plant_of(PLANT.replace(good, bad))
    message = str(caught.value)
    assert f" {key}: " in message
    assert fix in message
    assert "\n" not in message


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (PLANT.replace("mounting", "mountng").encode(), 'did you mean "mounting"'),
        (
            PLANT.replace('"1 m/s"', "1 m/s").encode(),
            "at the key max_speed; text and quantities go in quotes",
        ),
        (PLANT.replace('"wall"', "“wall”").encode(), "straight quotes"),
        (b"", "axislife init"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"\x89PNG\r\n\x1a\n\x00\x81", "not valid TOML"),
        (None, "cannot read"),
    ],
    ids=["key", "unquoted", "curly", "empty", "nested", "binary", "absent"],
)
def test_the_command_prints_one_line_and_exits_with_2(tmp_path, content, said):
    if content is not None:
        (tmp_path / "plant.toml").write_bytes(content)
    result = axislife("predict", tmp_path / "plant.toml")
    assert (result.returncode, result.stdout) == (2, "")
    [line] = result.stderr.splitlines()
    assert said in line


def test_a_syntax_error_does_not_quote_a_password(tmp_path):
    (tmp_path / "plant.toml").write_text(PLANT + "[mqtt]\npassword = hunter2\n")
    error = axislife("predict", tmp_path / "plant.toml").stderr
    assert "password" in error
    assert "hunter2" not in error
