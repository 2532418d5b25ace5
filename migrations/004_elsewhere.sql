-- Sessions that this archive has only been told of: in a car those of other cars, and
-- at the centre those that have yet to arrive. They count as attempts, and show on the roster.
CREATE TABLE elsewhere (
    id           TEXT PRIMARY KEY,
    candidate_id TEXT NOT NULL,
    serial       TEXT NOT NULL,
    vehicle      TEXT NOT NULL,
    attempt      INTEGER NOT NULL,
    state        TEXT NOT NULL,
    score        INTEGER,
    started_ms   INTEGER NOT NULL,
    stopped_ms   INTEGER,
    told_ms      INTEGER NOT NULL -- by the computer's clock; the row goes two days later
) STRICT, WITHOUT ROWID;

CREATE INDEX elsewhere_by_candidate ON elsewhere (candidate_id);

CREATE TRIGGER arrival_of_session AFTER INSERT ON sessions BEGIN
    DELETE FROM elsewhere WHERE id = new.id;
END;

CREATE VIEW attempts AS
    SELECT id, candidate_id, serial, vehicle, attempt, state, score, started_ms, stopped_ms FROM sessions
    UNION ALL
    SELECT id, candidate_id, serial, vehicle, attempt, state, score, started_ms, stopped_ms FROM elsewhere;
