"""Holds the answers to all of the dashboards' queries against the ledger."""

import time
from collections import Counter

from tests.influx.expected import expected
from tests.influx.grafana import ALL, QUERIES, interpolate


def comparable(rows, query):
    ignored = () if "$__interval" in query else ("time",)
    # Grease is used up by time too, and another axis's service moves the ledger's time on by a millisecond.
    grease = "last" if 'last("lubrication_used")' in query else "Grease used"
    rows = [row | {grease: round(row[grease], 6)} if row.get(grease) else row for row in rows]
    if "mean(" in query:  # sums differ in their last digit with the order of adding
        rows = [
            {
                key: f"{value:.9g}" if type(value) in (int, float) and key != "time" else value
                for key, value in row.items()
            }
            for row in rows
        ]
    return Counter(frozenset(item for item in row.items() if item[0] not in ignored) for row in rows)


def compare(influxdb, bucket, rows, now, axis, machines=ALL, site=None):
    """Returns the queries that found something."""
    answered = set()
    for query in QUERIES:
        found = influxdb.query(bucket, interpolate(query, axis, machines, now, site=site))
        wanted = expected(query, rows, axis, machines, site)
        assert comparable(found, query) == comparable(wanted, query), (query, found[:3], wanted[:3])
        answered |= {query} if found else set()
    return answered


def eventually(check, seconds=30):
    """The feed runs a little behind the ledger."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)
