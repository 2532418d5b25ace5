-- What lists and flags need. Flags themselves are never stored, because they change as other exams arrive.

-- The figures of a track that its report lacks, so that no search has to read points. They are not sealed.
CREATE TABLE figures (
    session       INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    points        INTEGER NOT NULL, -- how many points and marks the session had when these were taken
    marks         INTEGER NOT NULL,
    fixed_points  INTEGER NOT NULL, -- RTK fixed
    headed_points INTEGER NOT NULL,
    reach_m       REAL NOT NULL,    -- the furthest that the car got from where it started
    still_items   TEXT NOT NULL     -- JSON: when each item started throughout which the car stood, in milliseconds
) STRICT;

-- The last change to each session, numbered in order. A list in memory follows it, whichever process writes.
CREATE TABLE changes (
    session INTEGER PRIMARY KEY, -- it stays when its session is removed
    number  INTEGER NOT NULL
) STRICT;

CREATE INDEX changes_in_order ON changes (number);

CREATE VIEW next_change AS SELECT coalesce(max(number), 0) + 1 AS number FROM changes;

CREATE TRIGGER change_of_new_session AFTER INSERT ON sessions BEGIN
    INSERT INTO changes VALUES (new.key, (SELECT number FROM next_change)) ON CONFLICT DO UPDATE SET number = excluded.number;
END;

-- A point that is stored sets none of these columns. A mark or a revision sets the version.
CREATE TRIGGER change_of_session
AFTER UPDATE OF id, candidate_id, serial, name, vehicle, state, score, started_ms, stopped_ms, complete, findings, version ON sessions BEGIN
    INSERT INTO changes VALUES (new.key, (SELECT number FROM next_change)) ON CONFLICT DO UPDATE SET number = excluded.number;
END;

CREATE TRIGGER change_of_removed_session AFTER DELETE ON sessions BEGIN
    INSERT INTO changes VALUES (old.key, (SELECT number FROM next_change)) ON CONFLICT DO UPDATE SET number = excluded.number;
END;

CREATE TRIGGER change_of_figures AFTER INSERT ON figures BEGIN
    INSERT INTO changes VALUES (new.session, (SELECT number FROM next_change)) ON CONFLICT DO UPDATE SET number = excluded.number;
END;
