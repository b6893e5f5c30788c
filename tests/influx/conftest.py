import itertools

import pytest

from axislife.influx import feed
from tests.influx.servers import InfluxDb, proxy_for
from tests.influx.site import Site

_NUMBERS = itertools.count()


@pytest.fixture(scope="package")
def influxdb(tmp_path_factory):
    with InfluxDb(tmp_path_factory.mktemp("influxdb")).running() as server:
        yield server


@pytest.fixture
def proxy(influxdb):
    with proxy_for(influxdb) as server:
        yield server


@pytest.fixture
def bucket(influxdb):
    return influxdb.create(f"plant{next(_NUMBERS)}")


@pytest.fixture
def site(tmp_path, proxy, bucket):
    with Site(tmp_path, proxy.url, bucket) as made:
        yield made


@pytest.fixture(autouse=True)
def quick_feed(monkeypatch):
    monkeypatch.setattr(feed, "TICK_SECONDS", 0.05)
