import re

import pytest
from playwright.sync_api import expect

from tests.web.browser import fits, poll, record
from tests.web.site import AXES, serving

NOTE = '<img src=x onerror="alert(1)"><b>bold</b> =1+1'


def test_the_fleet_is_most_urgent_first_in_words_and_can_be_searched(site, page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(site.url)
    expect(page.locator(".row .badge")).to_have_text(["Critical", "Warning", "OK", "No data"])
    expect(page.get_by_role("heading", level=1)).to_have_text("worn")
    expect(page.locator(".drawing .part.over .name")).to_have_text(["screw"])
    expect(page.get_by_role("img", name="screw: 0% used on")).to_be_visible()
    page.get_by_role("searchbox").fill("<b>")
    expect(page.locator(".row .names")).to_have_text(["healthy Mill <b>1</b>", "unheard Mill <b>1</b>"])
    page.get_by_role("link", name="unheard").click()
    expect(page.get_by_text("has never reported")).to_be_visible()
    expect(page.locator(".drawing .part.unknown .share")).to_have_text(["–"] * 5)
    assert "0%" not in page.inner_text(".parts") + page.inner_text('.row[href="#unheard"]')
    assert all(url.startswith(site.url) for url in asked)


def test_polling_keeps_the_focus_and_a_half_typed_note(site, page):
    page.goto(site.url + "#dry")
    page.get_by_role("link", name="worn").focus()
    site.api.post("axes/worn/service", json={"action": "replaced"}).raise_for_status()
    poll(page)
    expect(page.locator(".row").first).to_contain_text("dry")
    expect(page.get_by_role("link", name="worn")).to_be_focused()

    page.get_by_role("button", name="Record greasing").click()
    page.get_by_label("Note").fill("half a thou")
    site.api.post("axes/dry/acknowledge").raise_for_status()
    poll(page)
    expect(page.locator(".alerts")).to_contain_text("acknowledged")
    page.keyboard.type("ght")
    expect(page.get_by_label("Note")).to_have_value("half a thought")


def test_service_by_keyboard_alone_and_a_note_stays_text(site, page):
    page.goto(site.url)
    page.get_by_role("link", name="dry").press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("dry")
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("<i>me")
    page.get_by_label("Note").fill(NOTE)
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".log .note")).to_have_text(NOTE)
    expect(page.locator(".log")).to_contain_text("by <i>me")
    expect(page.locator(".log img, .log b, .log i, .alerts")).to_have_count(0)
    expect(page.get_by_role("button", name="Record greasing")).to_be_focused()

    page.get_by_role("button", name="Undo: Greased").press("Enter")
    page.get_by_role("button", name="Undo entry").press("Enter")
    expect(page.locator(".alerts")).to_contain_text("Grease due")


def test_a_refused_entry_stays_as_typed_and_a_replacement_needs_its_part(site, page):
    page.goto(site.url + "#worn")
    record(page, "Record replacement", When="2999-01-01T08:00", Note="kept")
    expect(page.locator("select:invalid")).to_be_focused()
    page.get_by_role("dialog").get_by_label("Part").select_option("screw")
    page.get_by_role("button", name="Record", exact=True).click()
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("future")
    page.get_by_label("When").fill("")
    page.get_by_role("button", name="Record", exact=True).click()
    expect(page.locator(".log li")).to_contain_text(["Replaced screw at 105% of rated lifekept"])
    expect(page.locator(".drawing .part.over")).to_have_count(0)


def test_an_alert_is_acknowledged_and_snoozed(site, page):
    page.goto(site.url + "#dry")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.locator(".alerts")).to_contain_text("acknowledged")
    page.get_by_role("button", name="Snooze").click()
    page.get_by_role("dialog").get_by_role("button", name="Snooze").click()
    expect(page.locator(".alerts")).to_contain_text("snoozed until")


def test_the_page_asks_for_the_token_once(tmp_path, page):
    with serving(tmp_path, 'token = "sesame-17"') as site:
        page.goto(site.url + "#dry")
        record(page, "Record greasing", Note="first")
        token = page.get_by_label("Token", exact=True)
        token.fill("wrong")
        token.press("Enter")
        expect(page.get_by_text("The token is wrong")).to_be_visible()
        token.fill("sesame-17")
        token.press("Enter")
        expect(page.locator(".log .note")).to_have_text(["first"])
        record(page, "Record greasing", Note="second")
        expect(page.locator(".log .note")).to_have_text(["second", "first"])


def test_a_phone_logs_in_once_for_all_its_tabs(tmp_path, page):
    page.context.set_extra_http_headers({"X-Forwarded-For": "192.0.2.1"})
    with serving(tmp_path, 'token = "sesame-17"\nlogin_to_read = true') as site:
        page.goto(site.url + "#dry")
        page.get_by_role("button", name="Log in").click()
        page.get_by_label("Token", exact=True).fill("sesame-17")
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", level=1)).to_have_text("dry")
        tab = page.context.new_page()
        tab.goto(site.url + "#/plan")
        tab.get_by_role("button", name="Calendar").click()
        expect(tab.get_by_label("Address")).to_have_value(re.compile("plan.ics.*key="))
        assert site.api.get(tab.get_by_label("Address").input_value(), headers={"Host": "afar"}).is_success
        page.get_by_role("button", name="Log out").click()
        expect(page.get_by_role("button", name="Log in")).to_be_visible()


def test_the_page_says_when_the_broker_or_the_gateway_is_away(tmp_path, page):
    trouble = page.locator("#trouble")
    with serving(tmp_path) as site:
        site.health |= {"connected": False, "warnings": ["The plant file is <b>refused</b>."]}
        page.goto(site.url)
        expect(trouble).to_contain_text("no connection to the broker")
        expect(page.locator("#notices")).to_have_text("The plant file is <b>refused</b>.")
    poll(page)
    expect(trouble).to_contain_text("cannot be reached. The figures below are not current")
    with serving(tmp_path, port=site.address.port):
        expect(trouble).to_be_empty()


@pytest.mark.parametrize("width", [390, 900, 1300])
def test_neither_the_counts_nor_the_parts_are_cut_off(site, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(site.url)
    expect(page.locator(".count")).to_have_count(4)
    assert fits(page, "#fleet, #counts, .count")
    page.get_by_role("link", name="worn").click()
    expect(page.locator(".parts")).to_be_visible()
    assert fits(page, "html, .scroll, .parts td")


def test_every_arrangement_fits_a_phone(tmp_path, page):
    arrangements = """
[axis.many]
like = "healthy"
guide = { rails = 4, blocks_per_rail = 6 }

[axis.close]
like = "healthy"
guide = { rails = 1, close_contact = true }

[axis.only-a-screw-with-a-name-as-long-as-the-plant-file-allows-it-to]
masses = [{ mass = "10 kg" }]
screw = { C = "3 kN", lead = "5 mm" }
"""
    page.set_viewport_size({"width": 360, "height": 740})
    with serving(tmp_path, axes=AXES + arrangements) as site:
        page.goto(site.url)
        for name, axis in site.plant.axes.items():
            page.locator(f'.row[href="#{name}"]').click()
            expect(page.locator(".drawing .part")).to_have_count(len(axis.parts))
            expect(page.get_by_text("Loading…")).to_have_count(0)
            assert page.evaluate("document.documentElement.scrollWidth") <= 360
            assert "NaN" not in page.inner_html("#axis")
            page.get_by_role("link", name="All axes").click()
