-- Format 1 is released: never edit it. Times are seconds since 1970 by the ledger's clock.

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

CREATE TABLE service (
    id INTEGER PRIMARY KEY,
    revision INTEGER NOT NULL UNIQUE,
    axis TEXT NOT NULL,
    action TEXT NOT NULL,
    part TEXT NOT NULL,
    at REAL NOT NULL,
    recorded REAL NOT NULL,
    who TEXT,
    note TEXT,
    key TEXT,
    undone REAL,
    undone_by TEXT,
    old_parts TEXT NOT NULL
);
CREATE INDEX service_standing ON service (axis, action, part, at) WHERE undone IS NULL;
CREATE UNIQUE INDEX service_key ON service (axis, key);

CREATE TABLE alert (
    axis TEXT NOT NULL,
    kind TEXT NOT NULL,
    part TEXT NOT NULL,
    level TEXT,
    message TEXT NOT NULL,
    since REAL NOT NULL,
    told TEXT,
    told_at REAL,
    acknowledged INTEGER NOT NULL,
    snoozed_until REAL,
    PRIMARY KEY (axis, kind, part)
) WITHOUT ROWID;
CREATE TABLE alert_change (
    id INTEGER PRIMARY KEY,
    time REAL NOT NULL,
    axis TEXT NOT NULL,
    kind TEXT NOT NULL,
    part TEXT NOT NULL,
    event TEXT NOT NULL,
    level TEXT,
    message TEXT NOT NULL,
    who TEXT
);
CREATE INDEX alert_change_axis ON alert_change (axis);
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    destination INTEGER NOT NULL,
    time REAL NOT NULL,
    level TEXT,
    title TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX outbox_destination ON outbox (destination);
