-- An exam's own date may be wrong, so retention also asks how long this archive has held it.
-- From this version on, bits 8 and 16 of points.flags count missed rollovers of the GPS week.

-- The archive's age, counted so that no wrong clock adds much to it.
CREATE TABLE age (
    only        INTEGER PRIMARY KEY CHECK (only = 1),
    counted_ms  INTEGER NOT NULL, -- a length of time, not a date
    expected_ms INTEGER NOT NULL, -- what the clock should have said when this was written
    second_ms   INTEGER           -- and a car's computer, if that was set
) STRICT;

-- A session with no row here is an import, or is older than this table, and goes by its date alone.
CREATE TABLE holdings (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    age_ms  INTEGER -- the archive's age when it was first written after the session came; null until then
) STRICT;

CREATE INDEX holdings_new ON holdings (session) WHERE age_ms IS NULL;

CREATE TRIGGER holding_of_new_session AFTER INSERT ON sessions WHEN new.origin != 'import' BEGIN
    INSERT INTO holdings VALUES (new.key, NULL);
END;
