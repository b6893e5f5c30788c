"""What the writer makes of each answer, and of a wrong [influxdb] table."""

import contextlib
import email.utils
import itertools
import logging
import ssl
import time

import pytest

from axislife.cli import main
from axislife.influx import feed
from axislife.influx.database import Database, Unavailable
from tests.influx.servers import TOKEN, proxy_for
from tests.node.servers import certify
from tests.support.machine import axislife, free_port, wait_until

GOOD = [f"m,n={number} value=1.5 {number}" for number in range(40)]


@pytest.fixture
def database(site):
    with contextlib.closing(Database(site.plant, site.plant.influxdb)) as opened:
        yield opened


def stored(influxdb, bucket):
    return len(influxdb.query(bucket, "SELECT * FROM m"))


def test_a_point_of_another_type_does_not_block_the_rest(database, influxdb, bucket, caplog):
    database.write(GOOD[:1])
    for _ in range(2):
        database.write([*GOOD[:20], 'm,n=bad value="text" 99', *GOOD[20:]])
    assert stored(influxdb, bucket) == len(GOOD)
    (said,) = caplog.messages
    assert "rejected" in said and "field type conflict" in said


@pytest.mark.parametrize("status", [400, 413, 422])
def test_a_batch_that_is_refused_whole_loses_only_its_bad_point(database, proxy, influxdb, bucket, status):
    proxy.fault = lambda request: b"bad" in request.body and (status, "unable to parse")
    database.write([*GOOD[:7], "m,n=bad value=1 99", *GOOD[7:]])
    assert stored(influxdb, bucket) == len(GOOD)
    assert database.rejections == 1
    assert len(proxy.requests) < 20


def test_a_server_that_refuses_every_point_is_an_outage_and_not_a_rejection(database, proxy):
    proxy.fault = lambda request: (400, b"Client sent an HTTP request to an HTTPS server.\n")
    with pytest.raises(Unavailable, match="HTTPS server"):
        database.write(GOOD)
    assert database.rejections == 0


def test_retry_after_may_be_a_date_or_nonsense(database, proxy):
    for text, seconds in [(email.utils.formatdate(time.time() + 600, usegmt=True), 600), ("soon", 0)]:
        proxy.fault = lambda request, text=text: (503, "busy", [("Retry-After", text)])
        with pytest.raises(Unavailable) as caught:
            database.write(GOOD)
        assert caught.value.retry_after == pytest.approx(seconds, abs=60)


def test_the_feed_waits_as_long_as_retry_after_asks(site, proxy, influxdb, bucket):
    site.drive(3)
    proxy.fault = lambda request: len(proxy.requests) == 2 and (429, "slow down", [("Retry-After", "1")])
    with site.feed():
        wait_until(lambda: len(influxdb.query(bucket, "SELECT * FROM axis")) == 6, "the history")
    assert proxy.requests[2].time - proxy.requests[1].time >= 1


def test_tries_are_never_more_than_30_seconds_apart(site, proxy, monkeypatch):
    pauses = []
    proxy.fault = lambda request: (500, "broken")
    worker = feed._Feed(lambda: site.plant, site.clock, {})
    monkeypatch.setattr(
        worker.stop, "wait", lambda s: pauses.append(s) or len(pauses) < 20 or worker.stop.set()
    )
    worker.run()
    assert len(proxy.requests) == 20
    assert all(earlier <= later for earlier, later in itertools.pairwise(pauses))
    assert pauses[0] < pauses[-1] <= 30 - feed.WRITE_SECONDS


def test_a_wrong_token_is_said_once_and_never_shown(site, proxy, caplog):
    caplog.set_level(logging.DEBUG)
    site.configure(token="wr0ng-secret")
    with site.feed():
        wait_until(lambda: len(proxy.requests) >= 3, "three tries")
    (warning,) = [record.getMessage() for record in caplog.records if record.levelno >= logging.WARNING]
    assert "refuses the token" in warning
    assert "wr0ng-secret" not in caplog.text


def test_a_token_that_the_server_echoes_is_not_shown(database, proxy):
    proxy.fault = lambda request: (500, f"failed for {TOKEN}")
    with pytest.raises(Unavailable, match="failed for <token>"):
        database.write(GOOD)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("http://", "http://admin:s3cret@", "influxdb.url: needs the form"),
        ("http://", "", "influxdb.url: needs the form"),
        (TOKEN, "s3cret\\nmore", "influxdb.token: holds a line break"),
        (TOKEN, "s3cret", "refuses the token"),
        (TOKEN, "${NO_SUCH_TOKEN}", "set that environment variable"),
        ('bucket = "', 'bucket = "other-', 'has no bucket "other-'),
        ('url = "http', 'ca = "plant.toml"\nurl = "https', "cannot read a PEM certificate"),
        ("url =", 'ca = "ca.pem"\nurl =', "would verify nothing"),
    ],
)
def test_the_command_names_what_is_wrong(site, right, wrong, message, capsys):
    site.drive(1)
    site.path.write_text(site.path.read_text().replace(right, wrong))
    assert main(["influx", str(site.path)]) == 2
    said = capsys.readouterr().err
    assert message in said and "s3cret" not in said


def test_https_is_verified_against_ca(site, influxdb, tmp_path, capsys):
    site.drive(1)
    certify(tmp_path, "server")
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "server.pem", tmp_path / "server.key")
    with proxy_for(influxdb, tls) as secure:
        site.url = secure.url
        site.configure()
        assert main(["influx", str(site.path)]) == 2
        assert "certificate verify failed" in capsys.readouterr().err
        assert not secure.requests
        site.path.write_text(site.path.read_text().replace("url =", 'ca = "server-ca.pem"\nurl ='))
        assert main(["influx", str(site.path)]) == 0
    assert len(influxdb.history(site.bucket)["axis"]) == 2


def test_the_command_says_when_nothing_answers(site):
    site.drive(1)
    site.url = f"http://127.0.0.1:{free_port()}"
    site.configure()
    done = axislife("influx", site.path)
    assert done.returncode == 2
    assert "does not answer" in done.stderr and "Traceback" not in done.stderr
