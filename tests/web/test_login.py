"""A request with a proxy's header stands for one from another computer."""

import pytest
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException

from axislife.web import login
from axislife.web.access import Access
from tests.web.site import edit, serving

PRIVATE = 'token = "sesame-17"\nlogin_to_read = true'
AFAR = {"X-Forwarded-For": "192.0.2.1"}
TOKEN = {"Authorization": "Bearer sesame-17"}


@pytest.fixture
def site(tmp_path):
    with serving(tmp_path, PRIVATE) as site:
        site.api.headers.update(AFAR)
        yield site


def test_every_route_but_the_health_check_needs_the_login(site):
    paths = site.api.get("openapi.json", headers=TOKEN).json()["paths"]
    reads = [site.url + path[1:].format(axis="dry") for path in paths if "get" in paths[path]]
    assert [url for url in reads if site.api.get(url).status_code != 401] == [site.url + "api/v1/health"]
    move = {"measured_mm": 100, "known": "100 mm"}
    assert all(site.api.get(url, params=move, headers=TOKEN).is_success for url in reads)
    assert site.api.get(site.url).is_success


def test_this_computer_reads_without_a_login_and_no_other_does(site):
    site.api.headers.clear()
    assert site.api.get("service").is_success
    assert site.api.get("service", headers={"Host": "gateway.plant.example"}).status_code == 401
    with pytest.raises(HTTPException, match="401"):
        Access.of(site.plant).check_read(Headers({"host": "localhost"}), "192.0.2.1")


def test_the_health_check_keeps_the_words_of_its_warnings_for_those_logged_in(site):
    site.health["warnings"] = ["axis.secret-project: unknown key."]
    assert "secret" not in site.api.get("health").json()["warnings"][0]
    assert site.api.get("health", headers=TOKEN).json()["warnings"] == site.health["warnings"]


def test_a_login_reads_and_writes_until_it_is_ended(site):
    cookie = site.api.post("login", headers=TOKEN).headers["Set-Cookie"]
    assert "sesame" not in cookie and "HttpOnly" in cookie and "SameSite=strict" in cookie
    assert site.api.get("login").json()["logged_in"]
    assert site.api.post("axes/dry/acknowledge").is_success
    assert site.api.post("axes/dry/acknowledge", headers={"Origin": "http://127.0.0.1:1"}).status_code == 403
    site.api.post("logout").raise_for_status()
    assert site.api.get("axes").status_code == 401


def test_a_reload_with_another_token_ends_every_login(site):
    site.api.post("login", headers=TOKEN).raise_for_status()
    edit(site, "sesame-17", "sesame-18")
    assert site.api.get("axes").status_code == 401
    assert site.api.get("axes", headers={"Authorization": "Bearer sesame-18"}).is_success


def test_a_cookie_holds_only_as_issued_and_for_its_time(monkeypatch):
    cookie = login.new_cookie("sesame")
    assert login.cookie_holds("sesame", cookie)
    assert not any(login.cookie_holds("sesame", other) for other in ("", "ü.", "9" + cookie, cookie[:-1]))
    monkeypatch.setattr(login, "LOGIN_SECONDS", -1)
    assert not login.cookie_holds("sesame", login.new_cookie("sesame"))


def test_the_feed_key_reads_the_calendar_and_the_metrics_and_nothing_else(site):
    key = site.api.get("login", headers=TOKEN).json()["feed_key"]
    bearer = {"Authorization": f"Bearer {key}"}
    assert site.api.get("plan.ics", params={"key": key}).is_success
    assert site.api.get(site.url + "metrics", headers=bearer).is_success
    assert site.api.get("service", params={"key": key}, headers=bearer).status_code == 401
    assert site.api.post("login", headers=bearer).status_code == 401
    assert any(site.api.get(f"plan.ics?key={guess}").status_code == 429 for guess in range(20))


def test_on_loopback_a_login_is_never_given_away(tmp_path):
    with serving(tmp_path, "login_to_read = true") as site:
        assert "Set-Cookie" not in site.api.post("login").headers
        assert site.api.get("axes").is_success
        assert site.api.get("axes", headers=AFAR).status_code == 403


@pytest.mark.parametrize(("keys", "said"), [("", False), ('token = "sesame"', True), (PRIVATE, False)])
def test_the_start_says_when_reading_is_open(tmp_path, caplog, keys, said):
    with serving(tmp_path, keys):
        assert ("Reading is open" in caplog.text) == said
