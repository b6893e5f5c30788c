"""The ledger's tables. docs/ledger.md describes them. Times are seconds since 1970 by the ledger's clock."""

from axislife.ledger import alert_log, service_log

FILE_NAME = "ledger.sqlite"
APPLICATION_ID = 0x41584C46  # "AXLF"
VERSION = 1

_WEAR = """
CREATE TABLE clock (
    time REAL NOT NULL,
    wall REAL NOT NULL,
    leap_from REAL NOT NULL,
    leap_to REAL NOT NULL,
    revision INTEGER NOT NULL
);
INSERT INTO clock VALUES (0, 0, 0, 0, 0);

CREATE TABLE store (key TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE axes (
    name TEXT PRIMARY KEY,
    revision INTEGER NOT NULL,
    first_seen REAL NOT NULL,
    seen REAL NOT NULL,
    reported REAL,
    checkpointed REAL,
    rival_seen REAL,
    node TEXT,
    rival TEXT,
    model TEXT,
    missing_um INTEGER NOT NULL,
    wear TEXT NOT NULL,
    live TEXT NOT NULL,
    recent_peaks TEXT NOT NULL,
    health TEXT NOT NULL
);

CREATE TABLE events (axis TEXT PRIMARY KEY, revision INTEGER NOT NULL);

CREATE TABLE models (id TEXT PRIMARY KEY, spec TEXT NOT NULL);

CREATE TABLE epochs (
    axis TEXT NOT NULL,
    id TEXT NOT NULL,
    node TEXT NOT NULL,
    first_seen REAL NOT NULL,
    booked_at REAL,
    held_at REAL,
    closed INTEGER NOT NULL,
    verdict TEXT,
    reason TEXT,
    start_um INTEGER NOT NULL,
    end_um INTEGER NOT NULL,
    booked TEXT,
    held TEXT,
    UNIQUE (axis, id)
);
CREATE INDEX epochs_set_aside ON epochs (axis) WHERE reason IS NOT NULL;

CREATE TABLE history (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    axis TEXT NOT NULL,
    time REAL NOT NULL,
    gap REAL NOT NULL,
    kept INTEGER NOT NULL,
    wear TEXT NOT NULL,
    peaks TEXT NOT NULL
);
CREATE INDEX history_by_axis ON history (axis, time);

CREATE TABLE peaks (
    axis TEXT NOT NULL,
    name TEXT NOT NULL,
    value INTEGER NOT NULL,
    time REAL NOT NULL,
    PRIMARY KEY (axis, name, value)
) WITHOUT ROWID;

CREATE TABLE health_log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    axis TEXT NOT NULL,
    time REAL NOT NULL,
    health TEXT NOT NULL
);
CREATE INDEX health_by_axis ON health_log (axis, time);

CREATE TABLE refusals (
    axis TEXT NOT NULL,
    reason TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (axis, reason)
) WITHOUT ROWID;
"""
TABLES = _WEAR + service_log.SCHEMA + alert_log.SCHEMA

# Every column that holds a time, so that stamps from a wrong clock can be put right.
TIMES = {
    "axes": ("first_seen", "seen", "reported", "checkpointed", "rival_seen"),
    "epochs": ("first_seen", "booked_at", "held_at"),
    "history": ("time",),
    "peaks": ("time",),
    "health_log": ("time",),
    "service": ("at", "recorded", "undone"),
    "alert": ("since", "told_at", "snoozed_until"),
    "alert_change": ("time",),
    "outbox": ("time",),
}
