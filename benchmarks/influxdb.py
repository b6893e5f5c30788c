"""The feed's memory through an outage, and the dashboards' queries at size, against Debian's InfluxDB.

Run it from the repository's root: python -m benchmarks.influxdb
"""

import collections
import resource
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from axislife.influx.lines import nanoseconds, rated_lines
from axislife.maintenance import rated_history
from axislife.units import DAY
from tests.influx import grafana
from tests.influx.servers import InfluxDb, proxy_for, request
from tests.influx.site import Site
from tests.support.machine import wait_until

AXES = 500
YEARS = 5


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def outage(site: Site, server: InfluxDb) -> None:
    """The feed has run before the database comes back, and goes on until it has everything."""
    with site.feed():
        site.drive(12, 300)
        time.sleep(5)
        print(f"Down for 1 h: {peak_mb():.0f} MB at most")
        site.drive(12 * 7, 300)
        time.sleep(5)
        print(f"Down for 8 h: {peak_mb():.0f} MB at most")
        with server.running():
            server.query("", f"CREATE DATABASE {site.bucket}")
            count, began = AXES * 12 * 8, time.process_time()

            def caught_up() -> bool:
                time.sleep(2)
                return any(
                    row["count"] == count
                    for row in server.query(site.bucket, "SELECT count(used) FROM lubrication")
                )

            wait_until(caught_up, "the history", 900)
            cost = (time.process_time() - began) / count
            print(
                f"Caught up {count:,} checkpoints: {peak_mb():.0f} MB at most, {cost * 1000:.2f} ms of CPU each"
            )


def past(site: Site) -> Iterator[str]:
    """One axis that never rests, and a checkpoint a week for the others: only their index burdens its queries."""
    series = {}
    for name, axis in site.plant.axes.items():
        checkpoints = site.ledger.history.between(name)[-1:]
        (rated,) = rated_history(site.ledger, axis, checkpoints)
        series[name] = [line.rpartition(" ")[0] for line in rated_lines(axis, checkpoints[0], rated)]
    for week in range(YEARS * 52, 0, -1):
        start = site.now - DAY - week * 7 * DAY
        lines = [f"{line} {nanoseconds(start)}" for own in series.values() for line in own]
        for seconds in range(300, int(7 * DAY), 300):
            lines += [f"{line} {nanoseconds(start + seconds)}" for line in series["a0"]]
        yield "\n".join(lines)


def query_times(site: Site, server: InfluxDb, days: int) -> str:
    def seconds(query: str) -> float:
        began = time.perf_counter()
        server.query(site.bucket, grafana.interpolate(query, "a0", grafana.ALL, site.now, days, days * 144))
        return time.perf_counter() - began

    times = {query: statistics.median(seconds(query) for _ in range(3)) for query in grafana.QUERIES}
    present = max(took for query, took in times.items() if "$timeFilter" not in query)
    history = max(took for query, took in times.items() if "$timeFilter" in query)
    return f"slowest query of the present or a variable {present * 1000:.0f} ms, of history {history * 1000:.0f} ms"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        server = InfluxDb(folder)
        machines = {f"a{number}": f"Machine {number // 3}" for number in range(AXES)}
        with proxy_for(server) as proxy, Site(folder, proxy.url, "plant", machines, days_ago=1 / 3) as site:
            proxy.requests = collections.deque(maxlen=0)
            outage(site, server)
            with server.running():
                print(f"{AXES} axes, 8 h of data: {query_times(site, server, 30)}")
                for body in past(site):
                    assert request(server.port, "POST", f"/write?db={site.bucket}", body)[0] == 204
                print(f"{YEARS} years of data, 30 days shown: {query_times(site, server, 30)}")
                print(f"{YEARS} years of data, all shown: {query_times(site, server, YEARS * 365)}")


if __name__ == "__main__":
    main()
