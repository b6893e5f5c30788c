import re

import pytest
from playwright.sync_api import expect
from pydantic import TypeAdapter

from axislife.units import DAY
from axislife.web import responses
from axislife_core.loads.model import LoadModel
from tests.condition.rig import Rig
from tests.motion.profiles import Motion, measure, out_and_back
from tests.support.reports import Counting, deliver
from tests.web.browser import fits
from tests.web.site import AXES, serving

DRIVEN = """
[alerts]
friction = { over = "6 m" }

[axis.x]
standstill = false
masses = [{ mass = "95 kg" }]
forces = [{ force = ["50 N", "0 N", "0 N"], when = "clamp" }]
screw = { C = "20 kN", lead = "10 mm" }
sensor = { resolution = "1 um" }
inputs = { drive = { scale = "1 Nm" }, clamp = {} }
motor = { input = "drive", efficiency = 1 }
"""
KINDS = """
[axis.dry]
motion = "rotary"
masses = [{ mass = "200 kg" }]
ring = { model = "RB25025" }

[axis.worn]
masses = [{ mass = "20 kg" }]
screw = { model = "DCM32" }
"""


def work(site, node, rig, days):
    """About 2 m a day, with the sums that the real meter takes from that rig's torque."""
    ticks, counts, [torque] = rig.sample(
        Motion([*out_and_back(0.6, 0.5, 3), *out_and_back(0.4, 0.2, 1)]), 250
    )
    totals = measure(LoadModel(node.axis.model), ticks, counts, [[0] * len(torque), torque])
    for _ in range(days):
        site.now += DAY
        for name, total in totals.condition.items():
            node.totals.condition[name] = node.totals.condition.get(name, 0) + total
        deliver(site.ledger, node.axis, node.run(DAY, totals.travel_um / 1e6, 200, 4))
    site.now += 1


def dry_spell(site):
    node = Counting(site.plant.axes["x"])
    work(site, node, Rig(), 6)
    work(site, node, Rig(dry=50), 6)
    site.api.post("axes/x/service", json={"action": "lubricated"}).raise_for_status()
    work(site, node, Rig(), 6)
    return node


def stand_at(site, node, mm):
    site.now += 1
    reading = {"position_um": round(mm * 1000), "velocity_um_s": 0, "inputs": {"drive": 1.5, "clamp": 1.0}}
    deliver(site.ledger, node.axis, node.run(1, 0.001) | {"reading": reading})


def test_the_friction_is_charted_with_its_greasing(tmp_path, page):
    page.set_viewport_size({"width": 390, "height": 800})
    with serving(tmp_path, axes=DRIVEN) as site:
        dry_spell(site)
        answer = site.api.get("axes/x/condition")
        assert TypeAdapter(responses.ConditionChart).validate_json(answer.content) == answer.json()
        forces = [point["running_force_N"] for point in answer.json()["points"]]
        assert (max(forces) - forces[0], forces[-1] - forces[0]) == pytest.approx((30, 0), abs=3)
        assert 'axislife_running_force_newtons{axis="x"}' in site.api.get(site.url + "metrics").text
        page.goto(site.url + "#x")
        expect(page.locator(".condition .greasing")).to_have_count(1)
        expect(page.locator(".condition")).to_contain_text("The greasing helped")
        expect(page.locator(".condition li").first).to_contain_text("Moving mass9")
        assert fits(page, "html, .condition") and "NaN" not in page.inner_html("#axis")


def test_an_axis_that_runs_dry_is_on_the_round_until_it_is_greased(tmp_path):
    with serving(tmp_path, axes=DRIVEN) as site:
        node = Counting(site.plant.axes["x"])
        work(site, node, Rig(), 6)
        assert site.api.get("round").json()["points"] == []
        work(site, node, Rig(dry=50), 6)
        assert [point["name"] for point in site.api.get("round?days=0").json()["points"]] == ["x"]
        site.api.post("round", json={"greased": ["x"]}).raise_for_status()
        assert site.api.get("round").json()["points"] == []
        assert "friction" in site.api.get("plan").json()["notes"][0]["message"]


def test_the_page_finds_a_sensor_that_is_backwards_and_four_times_too_fine(tmp_path, page):
    with serving(tmp_path, axes=DRIVEN) as site:
        node = Counting(site.plant.axes["x"])
        stand_at(site, node, 10)
        page.goto(site.url + "#x")
        expect(page.locator("#axis .readout dd")).to_have_text(["+10.000 mm", "0 m/s", "1.5 N·m", "on"])
        page.get_by_role("button", name="Check scale and direction").click()
        dialog = page.get_by_role("dialog")
        expect(dialog).to_contain_text("0.000 mm")
        node = node.next_epoch()  # a restart must not pass for a move
        stand_at(site, node, 0)
        expect(dialog).to_contain_text("starts again here")
        stand_at(site, node, -25)
        expect(dialog).to_contain_text("-25.000 mm")
        dialog.get_by_label("How far").fill("100")
        dialog.get_by_role("button", name="Check").click()
        expect(dialog.locator("code").first).to_have_text('sensor = { resolution = "4 um", reverse = true }')
        dialog.get_by_label("How far").fill("100 kg")
        dialog.get_by_role("button", name="Check").click()
        expect(dialog.get_by_role("alert")).to_contain_text("length")


def test_a_ring_counts_turns_and_a_sliding_nut_has_limits_and_no_life(tmp_path, page):
    page.set_viewport_size({"width": 390, "height": 800})
    with serving(tmp_path, axes=AXES.partition("[axis.dry]")[0] + KINDS) as site:
        assert 'axislife_life_used{axis="worn"' not in site.api.get(site.url + "metrics").text
        for name, expected in {
            "dry": ["89,600 turns", "rotary"],
            "worn": ["The maker gives no life for screw", "screw pV"],
            "healthy": ["over 50 years", "Fatigue does not limit"],
        }.items():
            page.goto(f"{site.url}#{name}")
            for words in expected:
                expect(page.locator("#axis")).to_contain_text(words)
            expect(page.locator(".drawing .ring")).to_have_count(int(name == "dry"))
            assert fits(page, "html") and not re.search(
                r"\de[+-]\d|NaN|undefined|null", page.inner_text("#axis")
            )
