ALTER TABLE epochs ADD COLUMN signal TEXT NOT NULL DEFAULT 'counts';
ALTER TABLE epochs ADD COLUMN model TEXT;
UPDATE epochs SET model = json_extract(coalesce(booked, held), '$.model');
ALTER TABLE axes ADD COLUMN corrected REAL;
ALTER TABLE axes ADD COLUMN changed REAL;
ALTER TABLE axes ADD COLUMN reading TEXT NOT NULL DEFAULT 'null';
ALTER TABLE axes ADD COLUMN rated_as TEXT;
ALTER TABLE axes ADD COLUMN settled TEXT;
ALTER TABLE axes ADD COLUMN doubts TEXT NOT NULL DEFAULT '{}';
-- Set while wear from format 1 has no bookings.
ALTER TABLE axes ADD COLUMN unsplit INTEGER NOT NULL DEFAULT 0;
UPDATE axes SET unsplit = 1;

-- What each epoch added between two checkpoints, as its node counted it. `body` is JSON, compressed with zlib.
CREATE TABLE bookings (
    id INTEGER PRIMARY KEY,
    axis TEXT NOT NULL,
    epoch TEXT NOT NULL,
    time REAL NOT NULL,
    body BLOB NOT NULL
);
CREATE INDEX bookings_by_axis ON bookings (axis, time);

-- The epochs that have gone on since their last booking, with their report at that time.
CREATE TABLE unlogged (axis TEXT NOT NULL, epoch TEXT NOT NULL, report TEXT, PRIMARY KEY (axis, epoch));

-- The duty spectrum of each open epoch: the latest, and that at its last booking.
CREATE TABLE spectra (
    axis TEXT NOT NULL,
    epoch TEXT NOT NULL,
    latest TEXT NOT NULL,
    logged TEXT,
    PRIMARY KEY (axis, epoch)
);

-- How the plant file has described each axis. Like axes share a body.
CREATE TABLE description_bodies (digest TEXT PRIMARY KEY, body TEXT NOT NULL);
CREATE TABLE descriptions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    axis TEXT NOT NULL,
    since REAL NOT NULL,
    model TEXT NOT NULL,
    digest TEXT NOT NULL
);
CREATE INDEX descriptions_by_axis ON descriptions (axis);

CREATE TABLE corrections (
    id INTEGER PRIMARY KEY,
    axis TEXT NOT NULL,
    action TEXT NOT NULL,
    recorded REAL NOT NULL,
    at REAL,
    who TEXT,
    note TEXT,
    undone REAL,
    undone_by TEXT,
    details TEXT NOT NULL
);
CREATE INDEX corrections_by_axis ON corrections (axis);
