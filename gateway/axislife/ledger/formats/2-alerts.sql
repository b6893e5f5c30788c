-- The service log in order of time, so that it can be read page by page, with or without a pump's cycles.
CREATE INDEX service_by_time ON service (at);
CREATE INDEX service_by_axis ON service (axis, at);
CREATE INDEX service_by_hand ON service (axis, at) WHERE NOT (key IS NOT NULL AND action = 'lubricated');

ALTER TABLE alert ADD COLUMN extent TEXT;
ALTER TABLE alert ADD COLUMN basis TEXT;
ALTER TABLE alert ADD COLUMN due REAL;

-- Format 1 knew a destination only by its place in the plant file, which becomes its id.
CREATE TABLE destination (
    id INTEGER PRIMARY KEY,
    place INTEGER NOT NULL,
    fingerprint TEXT,
    failing REAL,
    refused REAL,
    told_at REAL
);
INSERT INTO destination (id, place) SELECT DISTINCT destination, destination FROM outbox;
ALTER TABLE outbox ADD COLUMN taken TEXT NOT NULL DEFAULT '';
