"""Axis x has travelled 200 km, counted by the real meter under a mass of 100 kg."""

import pytest
from playwright.sync_api import expect
from pydantic import TypeAdapter

from axislife.status.history import HistoryOutcome
from axislife.web import responses
from tests.history.bench import AXIS, Bench
from tests.web.browser import fits
from tests.web.site import edit, serving

TIMES = 100_000


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    bench.run(TIMES)
    return bench


@pytest.fixture
def site(tmp_path, bench):
    with serving(tmp_path, axes=AXIS, now=bench.time) as site:
        yield site


def used(site, axis="x"):
    return {part["part"]: part["life_used"] for part in site.api.get(f"axes/{axis}").json()["parts"]}


def test_a_dry_run_gives_the_figures_that_the_correction_then_gives_and_undo_takes_back(site, bench):
    booked = used(site)
    edit(site, "100 kg", "400 kg")
    trial = site.api.post("axes/x/corrections", json={"action": "correct", "dry_run": True}).json()
    assert used(site) == booked and site.api.get("axes/x/corrections").json() == {"entries": []}
    outcome = site.api.post("axes/x/corrections", json={"action": "correct", "who": "Planner"})
    assert TypeAdapter(HistoryOutcome).validate_json(outcome.content)["after"] == trial["after"]
    bench.edit("400 kg", "400 kg")
    assert used(site) == pytest.approx(bench.right(TIMES), rel=0.03)
    [entry] = site.api.get("axes/x/corrections").json()["entries"]
    assert (entry["action"], entry["who"]) == ("correct", "Planner")
    site.api.post(f"axes/x/corrections/{entry['id']}/undo").raise_for_status()
    assert used(site) == booked


def test_a_bad_decision_is_refused_with_its_cause(site):
    for path, body, status, named in [
        ("x/corrections", {"action": "rename"}, 422, "old_name"),
        ("x/corrections", {"action": "correct", "old_name": "y"}, 422, "old_name"),
        ("x/corrections", {"action": "rename", "old_name": "y"}, 422, 'no axis "y"'),
        ("x/corrections", {"action": "changed", "at": "2999-01-01"}, 422, "future"),
        ("x/corrections", {"action": "correct", "dryrun": True}, 422, "dryrun"),
        ("x/corrections/7/undo", {}, 422, "entry 7"),
        ("y/corrections", {"action": "changed"}, 404, 'no axis "y"'),
    ]:
        answer = site.api.post(f"axes/{path}", json=body)
        assert (answer.status_code, named in answer.json()["detail"]) == (status, True)


def test_a_part_that_is_worn_out_if_the_edit_is_a_correction_is_in_the_plan(site):
    edit(site, "100 kg", "1500 kg")
    worn = [alert for alert in site.api.get("axes/x").json()["alerts"] if alert["kind"] == "life"]
    assert worn
    for days in (92, 3660):  # as booked, the bearing is due within the second
        notes = [note["message"] for note in site.api.get(f"plan?days={days}").json()["notes"]]
        assert all(alert["message"] in notes for alert in worn)


def test_the_spectrum_shows_that_the_hard_ramps_do_the_damage(site, page):
    answer = site.api.get("axes/x/spectrum")
    classes = TypeAdapter(responses.DutySpectrum).validate_json(answer.content)["classes"]
    hard = [each for each in classes if abs(each["acceleration_m_s2"]) > 4]
    # Of 2 m, four ramps of 0.8² / (2 × 5) = 64 mm each.
    assert sum(each["travel_share"] for each in hard) == pytest.approx(0.128, abs=0.01)
    assert sum(each["damage_share"]["screw"] for each in hard) > 0.9
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(site.url + "#x")
    page.get_by_role("group", name="Whose damage").get_by_role("button", name="screw").click()
    expect(page.locator(".spectrum thead")).to_contain_text("Damage to screw")
    expect(page.locator(".spectrum tbody th").first).to_contain_text("speeding up at 5")
    shares = [float(text.strip("%")) for text in page.locator(".spectrum td:last-child").all_inner_texts()]
    assert sum(shares) == pytest.approx(100, abs=2) and fits(page, "html, .spectrum td")


def test_the_spectrum_is_summed_again_after_an_edit_or_a_hundredth_more_travel(site, bench):
    def spectrum():
        site.now = max(site.now, bench.time)
        return site.api.get("axes/x/spectrum").json()["classes"]

    bench.run(TIMES)
    first = spectrum()
    bench.run(TIMES // 1000)
    assert spectrum() == first
    bench.run(TIMES // 10)
    grown = spectrum()
    assert sum(each["travel_km"] for each in grown) == pytest.approx(420.2, rel=0.001)
    edit(site, '"200 mm"]', '"20 mm"]')
    assert [each["damage_share"] for each in spectrum()] != [each["damage_share"] for each in grown]


def test_the_page_offers_the_choice_with_its_figures_and_can_undo_it(site, page):
    edit(site, "100 kg", "400 kg")
    [both] = [part for part in site.api.get("axes/x").json()["edit"]["parts"] if part["part"] == "screw"]
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(site.url + "#x")
    dialog = page.get_by_role("dialog")
    page.get_by_role("button", name="The description was wrong").click()
    expect(dialog.get_by_role("row", name="screw").locator("strong")).to_have_text(
        f"{100 * both['life_used_if_corrected']:.3g}%"
    )
    assert fits(page, "html, dialog") and used(site)["screw"] == both["life_used"]
    dialog.get_by_label("True since").fill("2999-01-01T08:00")
    expect(dialog.get_by_role("alert")).to_contain_text("future")
    dialog.get_by_label("True since").fill("")
    dialog.get_by_role("button", name="Correct the history").click()
    expect(page.get_by_role("button", name="The machine changed")).to_have_count(0)
    assert used(site)["screw"] == pytest.approx(both["life_used_if_corrected"], rel=0.01)

    page.get_by_role("button", name="Undo: Corrected masses").click()
    dialog.get_by_role("button", name="Undo entry").click()
    page.get_by_role("button", name="The machine changed").click()
    dialog.get_by_role("button", name="Record the change").click()
    expect(page.locator(".log strong")).to_contain_text(["The machine changed: masses"])
    assert used(site)["screw"] == pytest.approx(both["life_used"])


def test_an_axis_that_left_the_plant_file_is_renamed_or_put_out_of_service(site, page):
    booked = used(site)
    edit(site, "axis.x", "axis.y")
    page.goto(site.url)
    dialog = page.get_by_role("dialog")
    expect(page.get_by_role("button", name="It was called x")).to_be_visible()
    page.get_by_role("button", name="Out of service").click()
    dialog.get_by_role("button", name="Record").click()
    expect(page.locator("#departed")).to_be_empty()
    [entry] = site.api.get("axes/x/corrections").json()["entries"]
    site.api.post(f"axes/x/corrections/{entry['id']}/undo").raise_for_status()

    page.reload()
    page.get_by_role("button", name="Renamed").click()
    dialog.get_by_label("Its name now").fill("y")
    expect(dialog.get_by_role("row", name="Travel")).to_have_text("Travel0 km200 km")
    dialog.get_by_role("button", name="Take over the history").click()
    expect(page.locator("#departed")).to_be_empty()
    assert used(site, "y") == booked
