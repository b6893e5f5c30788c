"""Parts that slide, against the maker's examples as recomputed."""

import collections
import itertools
import math
import re

import pytest

from axislife.catalog import Catalog
from axislife.cli.output import print_axes
from axislife.mechanics.predict import predict
from tests.support.predicting import SPANS, G, axis_of

GRAM = [{"mass": "0.001 g"}]
SB25 = {"model": "SB25", "alternating": True, "b4": 1, "b5": 2.2}
SWINGING = {"stroke": "40 deg", "speed": "80 deg/s", "cycles": "60 /min"}


def reached(summary):
    return {limit["name"]: limit["value"] for limit in summary["limits"]}


def feed(m_min, **keys):
    duty = {"stroke": "500 mm", "speed": f"{m_min} m/min", "acceleration": "1 m/s^2"}
    return predict(axis_of(masses=GRAM, duty=duty, load_factor=None, **keys))


def pushing(newtons):
    return [{"force": [f"{newtons} N", "0 N", "0 N"]}]


def pivot(joint, force=("1500 N", "0 N", "0 N"), duty=SWINGING):
    keys = {"masses": None, "load_factor": None, "forces": [{"force": list(force)}]}
    return predict(axis_of(motion="rotary", joint=joint, duty=duty, **keys))


def test_a_spherical_plain_bearing():
    summary = pivot(SB25)
    [part] = summary["parts"]
    assert part["life_swings"] == pytest.approx(4.675e7, rel=1e-3)
    expected = {"pressure": 2.315, "sliding_speed": 25.13, "pV": 58.2, "permissible_load": 1500}
    assert reached(summary) == pytest.approx(expected, rel=1e-3)
    assert summary["lubrication"]["remaining_km"] * 1000 / (80 / 360) == pytest.approx(260000, rel=0.002)


def test_its_wear_is_linear_in_load_and_in_the_angle_swept():
    def swings(joint=SB25, **keys):
        return pivot(joint, **keys)["parts"][0]["life_swings"] / 4.675e7

    assert swings(force=("750 N", "0 N", "0 N")) == pytest.approx(2, rel=1e-3)
    assert swings(duty=SWINGING | {"stroke": "20 deg"}) == pytest.approx(2, rel=1e-3)
    assert swings(force=("1500 N", "0 N", "375 N")) == pytest.approx(1 / (1 + 1.5 * 0.25), rel=1e-3)
    assert swings(SB25 | {"alternating": False, "greased": False}) == pytest.approx(0.08 / 5, rel=1e-3)


def test_it_takes_no_thrust_alone():
    assert any("cannot carry a thrust" in each for each in pivot(SB25, ("0 N", "0 N", "500 N"))["warnings"])


@pytest.mark.parametrize(
    ("model", "newtons", "m_min", "pressure", "speed", "safety"),
    [("DCM32", 1080, 3, 0.502, 45.65, 19.54), ("DCMB25T", 1760, 10, 1.358, 13.96, 7.22)],
)
def test_a_sliding_nut_has_limits_and_no_life(model, newtons, m_min, pressure, speed, safety):
    summary = feed(m_min, screw={"model": model}, forces=pushing(newtons))
    [part], found = summary["parts"], reached(summary)
    assert (found["pressure"], found["sliding_speed"], part["static_safety"]) == pytest.approx(
        (pressure, speed, safety), rel=0.006
    )
    assert found["pV"] == pytest.approx(pressure * speed, rel=0.006)
    assert (part["life_km"], part["remaining_km"], part["ratings"]["has_life"], summary["warnings"]) == (
        None,
        None,
        False,
        [],
    )


def test_a_nut_past_its_pv_is_warned_of_and_the_table_says_that_it_has_no_life(capsys):
    print_axes([feed(3.3, screw={"model": "DCM32"}, forces=pushing(1080))], False)
    said = capsys.readouterr().out
    assert "screw is past its pV value limit" in said and "screw: the maker gives no life" in said


def test_a_sliding_spline_nut():
    summary = feed(
        5, guide={"model": "DPM3560", "rails": 1, "blocks_per_rail": 1}, forces=[{"torque": "78 N*m"}]
    )
    assert (reached(summary)["pressure"], reached(summary)["sliding_speed"]) == pytest.approx(
        (1.726, 5), rel=1e-3
    )
    assert (summary["parts"][0]["life_km"], summary["parts"][0]["static_safety"]) == (
        None,
        pytest.approx(443 / 78),
    )


@pytest.mark.parametrize(
    ("model", "static", "yielding"), [("PHS10L", 13200, 13200), ("RBL10D", 27500, 10700)]
)
def test_a_rod_end_and_a_link_ball(model, static, yielding):
    summary = pivot({"model": model}, ("300 N", "0 N", "400 N"), {"speed": "125 rpm"})
    found = {limit["name"]: (limit["value"], limit["limit"]) for limit in summary["limits"]}
    assert found == {
        "dynamic_load": pytest.approx((500, static / 5)),
        "permissible_load": pytest.approx((500, yielding / 5)),
    }
    assert summary["parts"][0]["life_turns"] is None


def test_a_rod_end_on_a_linear_axis_carries_the_thrust():
    assert reached(feed(3, joint={"model": "PHS10"}, forces=pushing(900)))[
        "permissible_load"
    ] == pytest.approx(900)


@pytest.mark.parametrize(
    ("model", "mounting", "allowed"),
    [("FBW3590R", "horizontal", 880), ("FBW3590R", "wall", 100), ("FBL35S+457L", "horizontal", 190)],
)
def test_a_slide_pack(model, mounting, allowed):
    part = predict(axis_of(guide={"model": model, **SPANS}, mounting=mounting))["parts"][0]
    assert (part["life_km"], part["static_safety"]) == (None, pytest.approx(allowed / (25 * G), rel=1e-3))


def test_a_coupling_carries_the_screws_torque():
    screw, coupling = {"C": "10 kN", "lead": "10 mm"}, {"model": "SRJ-30C-8x10", "inertia": "5 kg*cm^2"}
    summary = feed(30, screw=screw, coupling=coupling, forces=pushing(-2000))
    torque = 2000 * 0.01 / (2 * math.pi * 0.9) + 5e-4 * 2 * math.pi / 0.01
    assert reached(summary) == pytest.approx({"torque": torque, "speed": 3000}, rel=1e-4)
    assert summary["parts"][-1]["static_safety"] == pytest.approx(25 / torque, rel=1e-4)


def test_ratings_grow_with_size_within_a_series():
    series = collections.defaultdict(dict)
    for entry in Catalog().entries:
        if entry.values.get("element") == "sliding" and entry.kind != "slide-pack":
            sizes = series[re.match(r"SA1|[A-Z]+", entry.model)[0]]
            sizes[entry.size_of("size")] = entry.size_of("C") or entry.size_of("C_torque")
    assert len(series) > 20
    for name, sizes in series.items():
        for (small, lower), (large, higher) in itertools.pairwise(sorted(sizes.items())):
            assert lower <= higher <= 2.6 * lower * (large / small) ** 2, (name, large)


def test_a_rings_pitch_circle_lies_just_outside_its_bore():
    rings = [entry for entry in Catalog().entries if entry.kind == "ring"]
    assert len(rings) == 151
    assert all(1.03 < entry.size_of("pitch_diameter") * 1000 / entry.size_of("size") < 1.5 for entry in rings)
