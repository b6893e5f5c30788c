"""A copy in memory of some axes' records, in which a correction can be tried and then thrown away."""

from collections.abc import Sequence

from axislife.ledger.database import Database, connect, to_json
from axislife.ledger.leaps import FALSE_LEAPS
from axislife.ledger.ledger import Ledger
from axislife.ledger.schema import migration

_AXES = "IN (SELECT value FROM json_each(?1))"
_NOT_NEEDED = ("health_log", "alert_change")
_OTHER_TABLES = {
    "axes": f"name {_AXES}",
    "clock": "?1 NOT NULL",
    "store": f"?1 NOT NULL AND key = '{FALSE_LEAPS}'",
    "models": f"id IN (SELECT model FROM epochs WHERE axis {_AXES} "
    f"UNION SELECT model FROM descriptions WHERE axis {_AXES})",
    "description_bodies": f"digest IN (SELECT digest FROM descriptions WHERE axis {_AXES})",
}


def axis_tables(db: Database) -> list[str]:
    """The tables that have a column for the axis."""
    query = "SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'axis'"
    return [name for (name,) in db.rows(query)]


def trial(ledger: Ledger, axes: Sequence[str]) -> Ledger:
    """The caller closes it."""
    copy = connect(ledger.path.with_name("trial"), "mode=memory")
    copy.executescript(migration(0) + "DELETE FROM clock;")
    tables = {name: f"axis {_AXES}" for name in axis_tables(copy) if name not in _NOT_NEEDED} | _OTHER_TABLES
    with ledger.snapshot(), copy.transaction("BEGIN"):
        for table, wanted in tables.items():
            if rows := ledger.db.rows(f"SELECT * FROM {table} WHERE {wanted}", to_json(axes)):
                copy.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        now = ledger.now()
    return Ledger(copy, lambda: now, True)
