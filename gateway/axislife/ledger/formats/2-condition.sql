-- The sums of the measured condition, in spans that are short near the present and near a service.
CREATE TABLE condition_spans (
    id INTEGER PRIMARY KEY,
    axis TEXT NOT NULL,
    number INTEGER NOT NULL,  -- counts the axis's spans, to thin them now and then
    calibration TEXT NOT NULL,  -- only spans with the same one can be compared
    content INTEGER NOT NULL,  -- 0: nothing was found; 1: vibration or a faulty torque; 2: a torque to fit
    start REAL NOT NULL,
    time REAL NOT NULL,
    travel REAL NOT NULL,
    sums TEXT NOT NULL
);
CREATE INDEX condition_spans_by_axis ON condition_spans (axis);
