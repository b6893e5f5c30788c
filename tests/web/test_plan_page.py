import pytest
from playwright.sync_api import expect

from axislife.units import DAY
from tests.web.browser import fits, poll, record
from tests.web.site import AXES, serving

# After 28 days, `healthy` is due in 15 days, `worn` in 7, and `dry` by distance in 3.
GREASED = AXES.replace('"HSR25A",', '"HSR25A", grease = "2.4 cc",')
DUE_SOON = GREASED.replace("[axis.healthy]", '[axis.healthy]\nlubrication = { time = "43 day" }').replace(
    "[axis.worn]", '[axis.worn]\nlubrication = { time = "35 day" }'
)


@pytest.mark.parametrize("width", [390, 1300])
def test_a_planner_plans_a_quarter_prints_a_round_and_records_it(tmp_path, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    with serving(tmp_path, axes=DUE_SOON) as site:
        page.goto(site.url)
        page.get_by_role("link", name="Plan", exact=True).click()
        expect(page.get_by_label("Horizon")).to_have_value("92")
        expect(page.locator(".stops h3")).to_have_text(["Press 7", "=Säge 2", "Mill <b>1</b>"])
        expect(page.locator(".stops > li").first.locator("li")).to_contain_text(
            ["Replace screw", "Grease A1"]
        )
        expect(page.locator("#plan .late")).to_have_text("Order now")
        expect(page.locator("#plan .caveats")).to_contain_text("unheard This axis has never reported")
        page.get_by_label("Order", exact=True).select_option("machine")
        expect(page.locator(".stops h3")).to_have_text(["=Säge 2", "Mill <b>1</b>", "Press 7"])
        assert fits(page, "html, #plan .card")

        page.get_by_role("link", name="Greasing", exact=True).click()
        expect(page.locator(".points .axis-link")).to_have_text(["dry", "worn"])
        assert fits(page, "html, .points li")
        assert page.pdf().startswith(b"%PDF")
        page.emulate_media(media="print")
        paper = page.inner_text("body")
        assert (
            "Done by" in paper
            and "19.2\xa0cc of grease" in paper
            and "Tick" not in paper
            and "Plan" not in paper
        )
        page.emulate_media(media="screen")

        site.now += 2 * DAY  # another axis falls due while the crew is out
        poll(page)
        expect(page.locator(".points .axis-link")).to_have_text(["dry", "healthy", "worn"])
        page.get_by_role("button", name="Tick those printed").click()
        record(page, "Record 2 axes", Who="Early shift")
        expect(page.locator(".points .axis-link")).to_have_text(["healthy"])
        entries = site.api.get("service").json()["entries"]
        assert {(entry["axis"], entry["who"]) for entry in entries} == {
            ("dry", "Early shift"),
            ("worn", "Early shift"),
        }
