"""Each family against its catalogue's own equation, worked by hand from the printed ratings."""

import collections
import math
import re

import pytest

from axislife.catalog import Catalog
from axislife.catalog.entry import ROLES
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from tests.support.predicting import SPANS, G, axis_of, predicted

WEIGHT = 100 * G
QUARTER = WEIGHT / 4
ONE = {"rails": 1, "blocks_per_rail": 1}
PAIR = {"blocks_per_rail": 1, "rail_span": "100 mm"}
ROLLERS = 10 / 3

GUIDES = {
    "ball guide": ("SHS25C", SPANS, (31700 / QUARTER) ** 3 * 50),
    "roller guide": ("SRG25C", SPANS, (27900 / QUARTER) ** ROLLERS * 100),
    "miniature guide": ("TH12NN", SPANS, (381 * G / QUARTER) ** 3 * 50),
    "bushing": ("LM20", SPANS, (863 / QUARTER) ** 3 * 50),
    "bushing, between five rows": (
        "LM20",
        SPANS | {"load_between_rows": True},
        (1.46 * 863 / QUARTER) ** 3 * 50,
    ),
    "cross roller guide": ("VR3-100x14Z", PAIR, (7**0.75 * 363 / (WEIGHT / 2)) ** ROLLERS * 100),
    "cross roller table": ("VRT2095", ONE, (1180 / WEIGHT) ** ROLLERS * 100),
    "ball slide": ("LSP1390", ONE, (157 / WEIGHT) ** 3 * 50),
    "linear pack": ("ER616", PAIR, (71.6 / (WEIGHT / 2)) ** 3 * 50),
    "LM roller": ("LR4095", SPANS, (84500 / QUARTER) ** ROLLERS * 100),
    "flat roller": (
        "FT4030-150",
        SPANS | {"loaded_length": "300 mm"},
        (2**0.75 * 55700 / QUARTER) ** ROLLERS * 100,
    ),
    "cam follower": ("CF12", SPANS, (7870 / QUARTER) ** ROLLERS * math.pi * 30),
    "roller follower": ("NART20R", SPANS, (22900 / QUARTER) ** ROLLERS * math.pi * 47),
}


@pytest.mark.parametrize("family", GUIDES)
def test_a_guiding_family(family):
    model, arrangement, km = GUIDES[family]
    assert predicted(guide={"model": model, **arrangement})["A1"]["life_km"] == pytest.approx(km, rel=1e-4)


@pytest.mark.parametrize(("name", "share"), [("ZF", 0), ("z0", 0), ("Z1", 0.02), ("Z2", 0.05), ("Z3", 0.07)])
def test_a_preload_class(name, share):
    preload = share * 4791 * G
    load = preload * (1 + QUARTER / (2.8 * preload)) ** 1.5 if share else QUARTER
    part = predicted(guide={"model": "TRH30FE", "preload": name, **SPANS})["A1"]
    assert part["mean_load_N"] == pytest.approx(load, rel=1e-5)


def test_a_screw_and_its_support_unit():
    parts = predicted(mounting="vertical", screw={"model": "WTF2040-2"}, bearing={"model": "BK15"})
    assert parts["screw"]["life_km"] == pytest.approx((5400 / WEIGHT) ** 3 * 40, rel=1e-4)
    assert parts["bearing"]["life_km"] == pytest.approx((7600 / WEIGHT) ** 3 * 40, rel=1e-4)


def test_a_preloaded_screw_wears_with_no_thrust_at_all():
    part = predicted(friction=0, screw={"model": "BNFN2505-5", "preload": 0.1})["screw"]
    assert part["life_km"] == pytest.approx(10**3 * 5 * 2**-0.9, rel=1e-4)


def test_the_idle_half_of_a_preloaded_nut_is_relieved_by_the_thrust():
    duty = {"stroke": "1 m", "speed": "0.01 m/s", "acceleration": "0.001 m/s^2"}
    screw = {"C": "10 kN", "lead": "5 mm", "preload": "500 N"}
    part = predicted(friction=0, drag="700 N", screw=screw, duty=duty)["screw"]
    pressed = 500 * 1.5**1.5
    assert part["mean_load_N"] == pytest.approx(
        ((pressed**3 + (pressed - 700) ** 3) / 2) ** (1 / 3), rel=1e-3
    )


def test_the_unit_at_a_screws_free_end_is_not_taken_for_a_thrust_bearing():
    with pytest.raises(UserError, match="name the fixed-side unit"):
        axis_of(screw={"model": "WTF2040-2"}, bearing={"model": "BF15"})


def test_an_actuator_with_two_blocks_shares_the_load_and_takes_the_pair_factor():
    masses = [{"mass": "100 kg", "at": ["50 mm", "20 mm", "0 mm"]}]
    parts = predicted(actuator={"model": "KR4610B"}, masses=masses)
    load = WEIGHT * (1 / 2 + 0.0178 * 50 + 0.0338 * 20 / 2)
    assert list(parts) == ["A1", "A2", "screw", "bearing"]
    assert parts["A2"]["life_km"] == pytest.approx((0.81 * 27400 / load) ** 3 * 50, rel=1e-4)


def test_an_actuator_with_no_bearing_rating_says_so():
    summary = predict(axis_of(mounting="vertical", actuator={"model": "KP3305N"}))
    assert summary["parts"][-1]["life_km"] == pytest.approx((347 * G / WEIGHT) ** 3 * 5, rel=1e-4)
    assert "not monitored" in summary["warnings"][-1]


def test_a_spline_adds_its_torque_to_the_radial_load():
    masses = [{"mass": "100 kg", "at": ["0 mm", "30 mm", "0 mm"]}]
    part = predicted(guide={"model": "LBF60", **ONE}, masses=masses)["A1"]
    load = WEIGHT + WEIGHT * 0.030 * 66200 / 1870  # C/CT is above 4/(i·dp·cos α) for this nut
    assert part["life_km"] == pytest.approx((66200 / load) ** 3 * 50, rel=1e-4)


def test_a_round_part_is_loaded_alike_from_any_side():
    part = predicted(guide={"model": "LM20", **SPANS}, roll="45 deg")["A1"]
    assert part["mean_load_N"] == pytest.approx(QUARTER)


# From each series' section of the THK catalogue: CL/C, C0L/C0, and the weight of a lateral load
# on a pressed block and on a lifted one. That is the printed Y, but never less than C/CT and CL/CT.
DIRECTIONS = {
    "SSR20XW": (0.5, 0.5, 1 / 0.53, 1.155),
    "SR20W": (0.62, 0.5, 1 / 0.56, 1.155),
    "SR85T": (0.78, 0.71, 1 / 0.48, 2),
    "SNR25R": (0.64, 0.64, 1 / 0.47, 1.678),
    "SNS25R": (0.84, 0.84, 1 / 0.84, 1.02),
    "NR25XR": (0.78, 0.71, 1 / 0.48, 2),
    "HRW12LRM": (0.78, 0.71, 1 / 0.48, 2),
    "SRS9M": (1, 1, 0.839, 0.839),
    "RSR12VM": (0.78, 0.7, 1 / 0.78, 1),
    "RSH12VM": (0.78, 0.7, 1 / 0.78, 1),
    "GSR15T": (0.93, 0.9, 1.28, 0.93 / 0.84),
    "HR918": (1, 1, 1, 1),
    "NSR20TBC": (0.62, 0.5, 1 / 0.56, 1.155),
}


@pytest.mark.parametrize("model", DIRECTIONS)
def test_a_radial_series_follows_its_direction_rule(model):
    lifted, lifted_static, y_pressed, y_lifted = DIRECTIONS[model]
    sideways = [{"force": ["0 N", "400 N", "0 N"]}]
    upright, hanging = (
        predicted(guide={"model": model, **SPANS}, forces=sideways, mounting=mounting)["A1"]
        for mounting in ("horizontal", "inverted")
    )
    assert upright["mean_load_N"] == pytest.approx(QUARTER + 100 * y_pressed)
    assert hanging["mean_load_N"] == pytest.approx((QUARTER + 100 * y_lifted) / lifted)
    assert hanging["peak_load_N"] == pytest.approx((QUARTER + 100 * y_lifted) / lifted_static, rel=0.015)


@pytest.mark.parametrize(("element", "ratio"), [("ball", 1.26), ("roller", 1.23)])
def test_the_ratings_for_50_and_100_km_give_the_same_life(element, ratio):
    short, long = (
        predicted(guide={"C": f"{rating} N", "rated_distance": km, "element": element, **SPANS})["A1"][
            "life_km"
        ]
        for rating, km in ((3736 * ratio, "50 km"), (3736, "100 km"))
    )
    assert short == pytest.approx(long, rel=0.004)


def test_every_row_predicts_or_names_what_the_user_must_supply():
    asked = collections.Counter()
    for entry in Catalog().entries:
        role = ROLES[entry.kind]
        keys = {role: {"model": entry.label}}
        if role == "guide":
            keys["guide"] |= SPANS
        elif role == "bearing":
            keys["bearing"]["lead"] = "10 mm"
        elif role == "actuator":
            keys["actuator"] |= {"grade": entry.values["grade"], "blocks": int(entry.values["blocks"])}
        elif role == "spline_bearing":
            keys |= {"guide": {"model": "LT20", **ONE}, "rotation": {"speed": "60 rpm"}}
        elif role != "screw":
            keys |= {"motion": "rotary", "duty": {"speed": "1 rpm"}}
        try:
            parts = predicted(**keys).values()
        except UserError as error:
            asked[entry.kind, re.search(r"axis\.x\.([\w.]+): ", str(error))[1]] += 1
        else:
            if entry.values.get("element") == "sliding":
                assert all(part["life_km"] is None and part["ratings"]["C0_N"] for part in parts), entry.label
            else:
                assert all(0 < part["life_km"] < math.inf for part in parts), entry.label
    assert set(asked) == {
        ("radial-bearing", "bearing.C"),
        ("cross-roller", "guide.rolling_elements"),
        ("spherical", "joint.b4"),
    }, asked
