import socket
import time

from playwright.sync_api import expect

from axislife.ledger import ServiceEntry
from axislife.web import server, service
from tests.web.browser import fits
from tests.web.site import rows


def pump(site, cycles, note=None):
    """Half-hourly on `dry`, up to now."""
    with site.ledger.transaction():
        for cycle in range(cycles):
            at = site.now - 1800 * cycle
            entry = ServiceEntry(
                0, 0, "dry", "lubricated", "", at, at, "pump", note, str(cycle), None, None, []
            )
            site.ledger.service.add(entry)


def post(site, action, parts, **more):
    return site.api.post("service", json={"axis": "dry", "action": action, "parts": parts, **more})


def test_several_parts_are_recorded_together_or_not_at_all(site):
    assert [post(site, "replaced", parts).status_code for parts in (["B1", "Z9"], [])] == [422, 422]
    assert site.api.get("service").json() == {"entries": []}
    entries = post(site, "failed", ["b1", "B2", "B1"]).json()["entries"]
    assert [entry["part"] for entry in entries] == ["B1", "B2"]
    parts = site.api.get("axes/dry").json()["parts"]
    assert [part["part"] for part in parts if part["replaced"]] == ["B1", "B2"]
    assert float(rows(site.api.get("service.csv"))[0]["life_used"]) == parts[0]["life_used"] > 0


def test_the_log_is_filtered_alike_as_json_and_as_csv(site):
    pump(site, 3)
    post(site, "inspected", ["guide"], at="3 days ago")
    post(site, "replaced", ["screw"], at="2 days ago")
    post(site, "failed", ["A2"], at="1 day ago")
    for query, actions in {
        "pump=false": ["failed", "replaced", "inspected"],
        "pump=true": ["lubricated"] * 3,
        "action=replaced": ["replaced"],
        "since=60 h ago&until=12 h ago": ["failed", "replaced"],
        "axis=dry&part=a1": ["lubricated"] * 3 + ["inspected"],
        "axis=dry&part=guide&pump=false": ["failed", "inspected"],
        "axis=worn": [],
    }.items():
        assert [entry["action"] for entry in site.api.get(f"service?{query}").json()["entries"]] == actions
        assert [row["action"] for row in rows(site.api.get(f"service.csv?{query}"))] == actions
    for query in ("part=A1", "axis=dry&part=Z9", "since=soon", "action=polished"):
        assert site.api.get(f"service.csv?{query}").status_code == 422
    assert [entry["id"] for entry in site.api.get("service?before=6&limit=1").json()["entries"]] == [5]


def test_the_export_reads_a_page_at_a_time_and_misses_no_entry(site, monkeypatch):
    pump(site, 1200)
    pages, read = [], service.service_page
    monkeypatch.setattr(service, "service_page", lambda *a, **k: pages.append(read(*a, **k)) or pages[-1])
    assert [int(row["key"]) for row in rows(site.api.get("service.csv"))] == list(range(1200))
    assert max(map(len, pages)) <= 500


def test_stalled_downloads_hold_up_neither_the_page_nor_a_write(site):
    pump(site, 1500, note="n" * 8000)
    clients = [socket.create_connection(site.address, 60) for _ in range(3)]
    for client in clients:
        client.sendall(b"GET /api/v1/service.csv HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert b" 200 " in client.recv(100)
    assert site.api.get("axes").is_success
    assert post(site, "inspected", ["A1"]).is_success
    for client in clients:
        client.close()


def test_a_download_that_goes_on_is_not_cut(site, monkeypatch):
    def slow_sheet(_):
        for _ in range(3):
            yield b"row\n"
            time.sleep(0.6)

    site.api.get("service.csv", headers={"Connection": "close"})
    monkeypatch.setattr(server, "CONNECTION_SECONDS", 1.5)
    monkeypatch.setattr(service, "service_sheet", slow_sheet)
    assert site.api.get("service.csv").content == b"row\n" * 3


def test_the_page_folds_a_pump_and_records_failures_inspections_and_a_shutdown(site, page):
    post(site, "inspected", ["screw"], at="20 days ago", note="smooth")
    pump(site, 100)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(site.url + "#dry")
    expect(page.locator(".log li")).to_contain_text(["Pump greased whole axis 100 times", "Inspected screw"])

    dialog = page.get_by_role("dialog")
    page.get_by_role("button", name="Record replacement").click()
    dialog.get_by_label("Part").select_option(label="Several…")
    dialog.get_by_role("button", name="Record").click()
    expect(dialog.get_by_role("alert")).to_have_text("Tick at least one part.")
    for label in ("B1", "B2", "It had failed"):
        dialog.get_by_label(label, exact=True).check()
    assert fits(page, "html, dialog")
    dialog.get_by_role("button", name="Record").click()
    expect(page.locator("#toast")).to_contain_text("Reset to new: B1, B2.")
    expect(page.locator(".log strong")).to_contain_text(["Replaced failed B2", "Replaced failed B1"])

    page.get_by_role("button", name="Record inspection").click()
    dialog.get_by_role("button", name="Record").click()
    expect(page.locator(".log")).to_contain_text("Inspected whole axis")

    page.get_by_role("button", name="Shutdown").click()
    dialog.get_by_role("button", name="Snooze").click()
    expect(page.locator(".tiles").first).to_contain_text("Shut down until")
