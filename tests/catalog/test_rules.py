"""Rules that a first reading of the catalogues got wrong, each worked from the catalogue's own equation."""

import itertools
import math

import pytest

from axislife.catalog import Catalog
from axislife.mechanics.corrections import corrected_rules
from axislife.mechanics.lubrication import interval
from axislife.mechanics.predict import predict
from axislife.mechanics.rating import PartLife
from axislife.plant.catalogued import Finder
from axislife.plant.parts import complete
from axislife.units import DAY
from tests.support.predicting import SPANS, G, axis_of, parts_of, predicted

ONE = {"rails": 1, "blocks_per_rail": 1}
GRAM = [{"mass": "0.001 g"}]


def pushed(model, y, z):
    force = [{"force": ["0 N", f"{y:.6f} N", f"{z:.6f} N"]}]
    return predicted(guide={"model": model, **SPANS}, masses=GRAM, forces=force)["A1"]


def test_a_pressed_radial_block_under_side_load():
    sideways = [{"force": ["0 N", "2000 N", "0 N"]}]
    guide = {"model": "RSR15VM", **SPANS}
    part = predicted(guide=guide, masses=[{"mass": "1 kg"}], forces=sideways, load_factor=1.2)["A1"]
    assert (part["life_km"], part["static_safety"]) == pytest.approx((9350, 9.3), rel=0.006)


def test_no_guide_outlives_its_lateral_rating_under_a_side_load():
    series = {
        tuple(entry.values.get(key) for key in ("CT_ratio", "C0T_ratio", "Y_radial", "Y_reverse")): entry
        for entry in Catalog().entries
        if entry.kind == "guide"
    }
    assert len(series) > 10
    for entry, z in itertools.product(series.values(), (-0.01, 0.01)):
        part = pushed(entry.label, 400, z)
        lateral, static = (entry.size_of(key) or 1 for key in ("CT_ratio", "C0T_ratio"))
        assert (
            part["life_km"]
            <= 1.025
            * (lateral * entry.size_of("C") / 100) ** (10 / 3 if entry.values["element"] == "roller" else 3)
            * entry.size_of("rated_distance")
            / 1000
        ), entry.label
        assert part["static_safety"] <= 1.008 * static * entry.size_of("C0") / 100, entry.label


@pytest.mark.parametrize("model", ["RSR15VM", "SNS25R", "HR918"])
def test_the_load_goes_from_radial_to_lateral_without_a_step(model):
    angles = [math.radians(degrees) for degrees in range(91)]
    loads = [pushed(model, 400 * math.sin(a), -400 * math.cos(a))["mean_load_N"] for a in angles]
    assert loads[0] == pytest.approx(100)
    assert max(abs(b / a - 1) for a, b in itertools.pairwise(loads)) < 0.03


def test_both_halves_of_a_preloaded_nut_wear():
    duty = {"stroke": "500 mm", "speed": "0.2 m/s", "acceleration": "1 m/s^2"}
    part = predicted(screw={"model": "BNFN2505-5", "preload": 0.08}, duty=duty, load_factor=None)["screw"]
    assert part["life_km"] == pytest.approx(3020, rel=0.003)


def test_a_preloaded_nut_under_a_heavy_one_way_thrust_wears_on_one_half_only():
    screw = {"C": "10 kN", "lead": "5 mm", "preload": "100 N"}
    part = predicted(screw=screw, mounting="vertical")["screw"]
    assert part["life_km"] == pytest.approx((10000 / (100 * G)) ** 3 * 5, rel=1e-3)


def twisted(model, torque, **keys):
    return predicted(guide={"model": model, **ONE}, masses=GRAM, forces=[{"torque": torque}], **keys)["A1"]


def test_a_splines_torque_goes_by_the_rule_with_the_shorter_life():
    assert twisted("LT13", "2 N*m", load_factor=1.2)["life_km"] == pytest.approx(
        (5.88 / 2.4) ** 3 * 50, rel=1e-3
    )
    by_geometry = 4 * 20 / (4 * 0.027 * math.cos(math.radians(50)))
    assert twisted("SLF025", "20 N*m")["mean_load_N"] == pytest.approx(by_geometry, rel=1e-3)


def test_static_safety_under_torque_goes_by_the_static_torque_rating():
    assert twisted("LT16", "12 N*m")["static_safety"] == pytest.approx(34.3 / 12, rel=1e-3)


def test_static_safety_under_a_moment_goes_by_the_permissible_moment():
    """LBS15's K would allow half as much again."""
    axis = axis_of(guide={"model": "LBS15", **ONE}, masses=[{"mass": "0.1 kg", "at": ["10 m", "0 m", "0 m"]}])
    assert predict(axis)["parts"][0]["static_safety"] == pytest.approx(axis.guide.M0_pitch / G, rel=0.002)


SIDEWAYS = {"forces": [{"force": ["0 N", "300 N", "0 N"]}]}
TALL = {
    "masses": [{"mass": "100 kg", "at": ["0 mm", "0 mm", "500 mm"]}],
    "duty": {"stroke": "1 m", "speed": "1 m/s", "acceleration": "5 m/s^2"},
}


@pytest.mark.parametrize(
    ("model", "keys", "said"),
    [
        ("LR4095", {"mounting": "inverted"}, "lifts off"),
        ("LR4095", TALL, "lifts off"),
        ("LR4095", SIDEWAYS, "a side load of 75.0 N"),
        ("FT4030-150", {"mounting": "inverted"}, "lifts off"),
        ("CF12", SIDEWAYS, "a thrust along its stud"),
        ("NART20R", {"mounting": "wall"}, "a thrust along its stud"),
        ("LR4095", {}, None),
        ("CF12", {"mounting": "inverted"}, None),
    ],
)
def test_a_load_that_a_part_cannot_carry_is_warned_of(model, keys, said):
    found = [
        w
        for w in predict(axis_of(guide={"model": model, **SPANS}, **keys))["warnings"]
        if "cannot carry" in w
    ]
    assert [said in warning for warning in found] == [True] * bool(said)


@pytest.mark.parametrize(
    ("parts", "stroke", "name", "limit"),
    [
        ({"actuator": {"model": "KP3310N"}}, "600 mm", "speed", 0.67),
        ({"actuator": {"model": "KP3310N", "grade": "precision"}}, "500 mm", "speed", 1.1),
        ({"actuator": {"model": "KR2001A"}}, "100 mm", "speed", 0.19),
        ({"guide": {"model": "ST20", **SPANS}}, "500 mm", "stroke", 54),
        ({"guide": {"model": "VRT2095", **ONE}}, "100 mm", "stroke", 60),
        ({"guide": {"model": "VR2-60x11Z", **SPANS}}, "100 mm", "stroke", 30),
        ({"guide": {"model": "CF30", **SPANS, "outer_diameter": "5 mm"}}, "500 mm", "speed", 5000),
    ],
)
def test_a_makers_limit_of_speed_or_stroke(parts, stroke, name, limit):
    summary = predict(axis_of(**parts, duty={"stroke": stroke, "speed": "2 m/s", "acceleration": "50 m/s^2"}))
    found = next(each for each in summary["limits"] if each["name"] == name)
    assert (found["limit"], found["margin"] < 1) == (pytest.approx(limit), True)
    assert any(f"past its {name} limit" in warning for warning in summary["warnings"])


def test_the_advice_for_a_dn_value_is_a_longer_lead():
    duty = {"stroke": "1 m", "speed": "1 m/s", "acceleration": "5 m/s^2"}
    [warning] = [
        w for w in predict(axis_of(screw={"model": "BNF2505-5"}, duty=duty))["warnings"] if "DN" in w
    ]
    assert "longer lead" in warning and "larger" not in warning


@pytest.mark.parametrize(("speed", "own", "usual"), [(0.2, 1.5, 1.2), (0.5, 2, 1.5), (1.5, 3.5, 2)])
@pytest.mark.parametrize("model", ["CRH15VN", "TM12NN"])
def test_a_series_with_its_own_load_factors(model, speed, own, usual):
    keys = {
        "guide": {"model": model, **SPANS},
        "screw": {"C": "5 kN", "lead": "20 mm"},
        "max_speed": f"{speed} m/s",
    }
    parts, plain = predicted(**keys, load_factor=None), predicted(**keys)
    assert [parts[name]["ratings"]["load_factor"] for name in ("A1", "screw")] == [own, usual]
    assert parts["A1"]["life_km"] == pytest.approx(plain["A1"]["life_km"] / own**3)


def test_a_miniature_guide_is_refilled_with_half_its_first_fill():
    assert [
        axis_of(guide={"model": m, **SPANS}).parts[0].grease for m in ("TM12NN", "TM15WL")
    ] == pytest.approx([0.45e-6, 1e-6])


@pytest.mark.parametrize(
    ("model", "lubrication", "days"),
    [
        ("CF12-A", {}, 180),
        ("CF12V-A", {}, 30),
        ("NART20VR", {"time": "90 day"}, 30),
        ("NART20VR", {"parts": {"guide": {"time": "90 day"}}}, 90),
    ],
)
def test_a_full_roller_follower_is_greased_monthly(model, lubrication, days):
    axis = axis_of(guide={"model": model, **SPANS}, lubrication=lubrication)
    assert interval(axis, axis.parts[0], PartLife(None, None, None, None, 0, None)) == (100e3, days * DAY)
    assert predict(axis)["lubrication"]["remaining_days"] == days


def test_a_light_load_without_a_preload_is_told_what_one_would_do():
    keys = {"masses": [{"mass": "20 kg"}], "load_factor": 1.2}
    guide = {"model": "HGH20CA", **SPANS}
    [warning] = predict(axis_of(guide=guide, **keys))["warnings"]
    preloaded = predict(axis_of(guide=guide | {"preload": "ZA"}, **keys))
    assert f"{parts_of(preloaded)['A1']['life_km']:,.0f} km with class ZA" in warning
    assert preloaded["warnings"] == predict(axis_of(guide=guide | {"preload": 0}, **keys))["warnings"] == []


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"guide": {"model": "RSR15VM", **SPANS}}, ["side load"]),
        ({"screw": {"model": "BNFN2505-5", "preload": 0.08}}, ["Both halves"]),
        ({"guide": {"model": "LT13", **ONE}, "forces": [{"torque": "2 N*m"}]}, ["torque rating", "static"]),
        ({"guide": {"model": "CRH15VN", **SPANS}, "load_factor": None}, ["1.5, not 1.2"]),
        ({"guide": {"model": "HSR25A", **SPANS}, "screw": {"model": "WTF2040-2"}}, []),
    ],
)
def test_a_corrected_rule_says_why_and_still_suits_a_released_node(keys, said):
    axis = axis_of(**keys)
    assert all(text in reason for text, (_, reason) in zip(said, corrected_rules(axis), strict=True))
    assert axis.model["v"] == 1


def test_a_pin_from_before_the_later_columns_takes_them_without_a_warning():
    axis = axis_of(guide={"model": "LT16", **ONE}, masses=GRAM, forces=[{"torque": "12 N*m"}])
    values = {key: value for key, value in axis.entries["guide"].values.items() if key != "C0_torque"}
    pinned = complete("x", axis.table, Finder(Catalog(), {"guide LT16": {"values": values, "source": "THK"}}))
    assert (pinned.model, pinned.warnings) == (axis.model, ())
