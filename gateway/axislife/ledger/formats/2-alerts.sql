-- The service log in order of time, so that it can be read page by page, with or without a pump's cycles.
CREATE INDEX service_by_time ON service (at);
CREATE INDEX service_by_axis ON service (axis, at);
CREATE INDEX service_by_hand ON service (axis, at) WHERE NOT (key IS NOT NULL AND action = 'lubricated');
