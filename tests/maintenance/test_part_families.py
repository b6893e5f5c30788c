"""Monitoring parts that are no rolling block or ball screw."""

import time

from pytest import approx

from axislife.cli import main
from tests.support.reports import Counting
from tests.support.servicing import DAY, Shop

RING = '[axis.x]\nmotion = "rotary"\nmasses = [{ mass = "200 kg" }]\nring = { model = "RB25025" }\n'
LEVER = """
[axis.x]
motion = "rotary"
forces = [{ force = ["1500 N", "0 N", "0 N"] }]
joint = { model = "SB25", alternating = true, b4 = 1, b5 = 2.2 }
"""


def shop_of(folder, text):
    shop = Shop(folder)
    shop.describe(text)
    shop.node = Counting(shop.axis)
    return shop


def test_a_ring_is_greased_by_turns_and_its_silence_is_told_in_turns(tmp_path):
    shop = shop_of(tmp_path, RING + 'lubrication.distance = "10000 turns"')
    shop.run(DAY, 8500)
    assert shop.alert("lubrication")["message"].startswith("85% of the lubrication interval")
    shop.time += 2 * DAY
    assert "probably run 17,000 turns" in shop.alert("silent")["message"]


def test_a_plain_bearing_uses_its_grease_as_it_wears_so_light_work_gives_none_back(tmp_path):
    shop = shop_of(tmp_path, LEVER)
    shop.run(60, 1, load=100)
    shop.service("lubricated")
    worn = shop.part("joint")["life_used"]
    for load in (10_000, 100):
        shop.run(3600, 500, load, strokes=4000)
        joint = shop.part("joint")
        assert joint["lubrication"]["used"] == approx(180 * (joint["life_used"] - worn))


def test_a_part_without_grease_or_life_raises_neither_alert_but_keeps_its_limits(tmp_path):
    shop = shop_of(tmp_path, LEVER.replace("alternating = true", "greased = false"))
    shop.run(400 * DAY, 1, load=100)
    grease = shop.part("joint")["lubrication"]
    assert (grease["needs_grease"], grease["used"], shop.status()["lubrication"]["due"]) == (False, 0, None)
    nut = shop_of(tmp_path / "nut", '[axis.x]\nmasses = [{ mass = "10 kg" }]\nscrew = { model = "DCM32" }')
    nut.run(1000, 1, load=0.6 * nut.axis.parts[0].C)
    assert nut.part("screw")["life_km"] is None and not nut.alert("life")
    assert {"pV", "pressure"} <= {limit["name"] for limit in nut.status()["limits"]}
    assert not any(word in str(nut.status()["alerts"]) for word in ("life equation", "dents"))


def test_a_passed_limit_comes_with_its_own_advice(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 5)
    assert "shorten the free span" in shop.alert("off_spec")["message"]


def test_the_text_gives_no_date_centuries_away(tmp_path, capsys):
    shop = Shop(tmp_path, start=time.time() - 8 * DAY)
    shop.days(8, load=100)
    assert main(["status", str(shop.path)]) == 0
    text = capsys.readouterr().out
    assert "fatigue does not limit it" in text and "First to replace" not in text
