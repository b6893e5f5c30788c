import socket

import pytest
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException

from axislife.broker.credentials import generate
from axislife.errors import UserError
from axislife.plant import load_plant
from axislife.web import limits, server
from axislife.web.access import Access
from tests.web.site import AXES, serving

GREASE = {"action": "lubricated"}
JSON = {"Content-Type": "application/json"}


def grease(site, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    return site.api.post("axes/dry/service", json=GREASE, headers=headers)


def recorded(site):
    return len(site.ledger.service.entries())


def test_another_site_cannot_write_through_a_browser(site):
    for headers in [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site", "Origin": site.url.rstrip("/")},
    ]:
        assert grease(site, **headers).status_code == 403
    for kind in ("text/plain", "application/x-www-form-urlencoded", "multipart/form-data", ""):
        assert grease(site, Content_Type=kind).status_code == 415
    assert not recorded(site)
    assert grease(site, Origin=site.url.rstrip("/")).status_code == grease(site).status_code == 201


def test_a_name_that_was_pointed_at_loopback_can_neither_read_nor_write(site):
    for host in (
        "other.example",
        "localhost.other.example",
        "127.0.0.1.other.example:80",
        "x@localhost",
        "[",
    ):
        assert site.api.get("axes", headers={"Host": host}).status_code == 403
        assert (
            grease(site, Host=host, Origin=f"http://{host}", Sec_Fetch_Site="same-origin").status_code == 403
        )
    for host in ("localhost:9", "[::1]:9", "127.0.0.1"):
        assert site.api.get("axes", headers={"Host": host}).is_success


def test_a_proxy_does_not_make_a_stranger_local(site):
    assert "token" in grease(site, X_Forwarded_For="192.0.2.1").json()["detail"]
    assert not recorded(site)


def test_every_answer_forbids_framing_and_outside_content(site):
    for answer in (site.api.get(site.url), site.api.get("nope"), grease(site, Origin="null")):
        policy = answer.headers["Content-Security-Policy"]
        assert (
            "frame-ancestors 'none'" in policy and "default-src 'none'" in policy and "unsafe" not in policy
        )
        assert "Access-Control-Allow-Origin" not in answer.headers


def test_with_a_token_every_write_needs_it_and_no_answer_shows_it(tmp_path):
    with serving(tmp_path, 'token = "sesame-17"') as site:
        paths = site.api.get("openapi.json").json()["paths"]
        writes = [path.format(axis="dry", id=1) for path in paths if paths[path].keys() != {"get"}]
        answers = [site.api.post(site.url + path[1:], json=GREASE) for path in writes]
        answers += [grease(site, Authorization=given) for given in ("Bearer sesame", "Basic sesame-17")]
        assert [answer.status_code for answer in answers] == [401] * (len(writes) + 2)
        assert not recorded(site)
        assert site.api.get("axes", headers={"Host": "gateway.plant.example"}).is_success
        assert (
            grease(site, Authorization="Bearer sesame-17", Origin="http://other.example").status_code == 403
        )
        answers.append(grease(site, Authorization="Bearer sesame-17"))
        assert recorded(site) == 1
        assert not any("sesame" in answer.text for answer in answers)


def test_guessing_the_token_is_slowed_down(tmp_path):
    with serving(tmp_path, 'token = "sesame-17"') as site:
        assert any(grease(site, Authorization=f"Bearer {guess}").status_code == 429 for guess in range(20))


def test_listening_beyond_loopback_needs_credentials_and_then_the_token(tmp_path):
    (tmp_path / "plant.toml").write_text(f'[gateway]\nlisten = "0.0.0.0:8080"\n{AXES}', "utf-8")
    plant = load_plant(tmp_path / "plant.toml")
    with pytest.raises(UserError, match="axislife credentials"):
        Access.of(plant)
    token = generate(plant).token
    Access.of(plant).check_write(Headers({"authorization": f"Bearer {token}"}))
    with pytest.raises(HTTPException, match="401"):
        Access.of(plant).check_write(Headers({"host": "localhost"}))


def test_credentials_for_the_nodes_leave_loopback_open(site):
    generate(site.plant)
    assert Access.of(site.plant).local


def test_requests_beyond_the_limits_are_refused_with_the_limit(site):
    for content, status, named in [
        (b" " * 20_000, 413, "16384"),
        (iter([b" " * 10_000] * 2), 413, "16384"),
        (b"[" * 8000 + b"]" * 8000, 400, "4 levels"),
        (b"[[[[[]]]]]", 400, "4 levels"),
        (b'{"hours": NaN}', 400, "not valid JSON"),
        (b'{"who": "\\ud800"}', 400, "not valid JSON"),
        (b'{"hours": ' + b"9" * 9000 + b"}", 400, "not valid JSON"),
        (b"\xff{", 400, "not valid JSON"),
    ]:
        answer = site.api.post("axes/dry/snooze", content=content, headers=JSON)
        assert (answer.status_code, named in answer.json()["detail"]) == (status, True)
    assert site.api.get("axes", headers={"X-Filler": "x" * 20_000}).status_code in (400, 431)
    assert site.api.get("health").is_success


def test_a_stalled_body_and_a_stalled_connection_are_dropped(site, monkeypatch):
    monkeypatch.setattr(limits, "BODY_SECONDS", 0.05)
    with socket.create_connection(site.address, 60) as client:
        client.sendall(
            b"POST /api/v1/axes/dry/service HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{"
        )
        assert b" 408 " in client.recv(1000)
    monkeypatch.setattr(server, "CONNECTION_SECONDS", 0.05)
    with socket.create_connection(site.address, 60) as client:
        assert client.recv(1000) == b""


def test_the_rate_limit_allows_a_burst_for_each_client_and_recovers():
    now = 1000.0
    rate = limits.RateLimit(lambda: now)

    def passed(client):
        for count in range(1000):
            try:
                rate.take(client)
            except HTTPException:
                return count

    assert passed("one") == passed("other") == pytest.approx(limits.BURST, abs=1)
    now += 1
    assert passed("one") == pytest.approx(limits.REQUESTS_PER_SECOND, abs=1)
