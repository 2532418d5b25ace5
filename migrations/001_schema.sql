-- Columns that end in _ms hold milliseconds since 1970, in UTC.

CREATE TABLE sessions (
    key          INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of sessions, which no clock can upset
    id           TEXT NOT NULL UNIQUE,
    candidate_id TEXT NOT NULL,
    id_type      TEXT NOT NULL,
    serial       TEXT NOT NULL,
    name         TEXT NOT NULL,
    vehicle      TEXT NOT NULL,
    attempt      INTEGER NOT NULL,
    state        TEXT NOT NULL CHECK (state IN ('recording', 'stopped', 'scored', 'void')),
    origin       TEXT NOT NULL CHECK (origin IN ('receiver', 'simulator', 'import')),
    score        INTEGER CHECK (score BETWEEN 0 AND 100),
    started_ms   INTEGER NOT NULL,
    stopped_ms   INTEGER,
    points       INTEGER NOT NULL DEFAULT 0,
    raw_bytes    INTEGER NOT NULL DEFAULT 0,
    complete     INTEGER,
    findings     INTEGER NOT NULL DEFAULT 0,
    unsettled    INTEGER NOT NULL DEFAULT 0, -- its summary or a file is still to be written
    -- The outbox. Each mark and revision makes a new version, which the centre takes or refuses.
    version      INTEGER NOT NULL DEFAULT 1,
    delivered    INTEGER NOT NULL DEFAULT 0,
    refused      INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX sessions_by_candidate ON sessions (candidate_id);
CREATE INDEX sessions_by_serial ON sessions (serial);
CREATE INDEX sessions_by_vehicle ON sessions (vehicle);
CREATE INDEX sessions_by_state ON sessions (state);
CREATE INDEX sessions_by_score ON sessions (score);
CREATE INDEX sessions_by_vehicle_and_score ON sessions (vehicle, score);
CREATE INDEX sessions_with_findings ON sessions (key) WHERE findings > 0;
CREATE INDEX sessions_unsettled ON sessions (key) WHERE unsettled;
CREATE INDEX sessions_undelivered ON sessions (key) WHERE version > delivered;

-- The range of keys that started on each UTC day, so that a search by date can
-- go in key order and still read only its part of the table.
CREATE TABLE days (
    day       INTEGER PRIMARY KEY,
    first_key INTEGER NOT NULL,
    last_key  INTEGER NOT NULL
) STRICT;

CREATE TRIGGER day_of_new_session AFTER INSERT ON sessions BEGIN
    INSERT INTO days VALUES (new.started_ms / 86400000, new.key, new.key)
    ON CONFLICT DO UPDATE SET last_key = max(last_key, new.key);
END;

CREATE TRIGGER day_of_corrected_session AFTER UPDATE OF started_ms ON sessions BEGIN
    INSERT INTO days VALUES (new.started_ms / 86400000, new.key, new.key)
    ON CONFLICT DO UPDATE SET first_key = min(first_key, new.key), last_key = max(last_key, new.key);
END;

CREATE TABLE points (
    session         INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    seq             INTEGER NOT NULL,
    time_ms         INTEGER,
    latitude        REAL,
    longitude       REAL,
    height_e4       INTEGER, -- these three take a third of the room of a REAL; see the columns below
    heading_e2      INTEGER,
    speed_e3        INTEGER,
    quality         INTEGER NOT NULL, -- 0 unstated, 1 none, 2 estimated, 3 single, 4 differential, 5 float, 6 fixed
    heading_quality INTEGER NOT NULL,
    flags           INTEGER NOT NULL, -- 1 composed, 2 unverified, 4 date assumed
    line            TEXT NOT NULL,    -- as it stands in the track file
    unrounded       TEXT,             -- of a composed point: JSON with the values that line rounds
    height_m        REAL AS (height_e4 / 1e4),
    heading         REAL AS (heading_e2 / 1e2),
    speed_kmh       REAL AS (speed_e3 / 1e3),
    PRIMARY KEY (session, seq)
) STRICT, WITHOUT ROWID;

-- The receiver's bytes: each block is one Zstandard frame. The newest bytes of a
-- running session wait in raw_tail until they fill a block.
CREATE TABLE raw_blocks (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    start   INTEGER NOT NULL,
    zstd    BLOB NOT NULL,
    PRIMARY KEY (session, start)
) STRICT;

CREATE TABLE raw_tail (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    start   INTEGER NOT NULL,
    bytes   BLOB NOT NULL,
    PRIMARY KEY (session, start)
) STRICT, WITHOUT ROWID;

CREATE TABLE events (
    session     INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    seq         INTEGER NOT NULL,
    kind        TEXT NOT NULL,
    at_ms       INTEGER,
    duration_ms INTEGER NOT NULL,
    count       INTEGER NOT NULL,
    detail      TEXT NOT NULL,
    PRIMARY KEY (session, seq)
) STRICT, WITHOUT ROWID;

-- What is fixed when a session stops.
CREATE TABLE summaries (
    session      INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    report       TEXT NOT NULL, -- JSON
    track_sha256 TEXT NOT NULL,
    raw_sha256   TEXT NOT NULL,
    signature    BLOB NOT NULL, -- the recorder's, over these and the session's facts
    remark       TEXT           -- JSON: a finding that only the centre could make, and that no seal covers
) STRICT;

-- Hashes of short runs of positions, by which a replayed track is known.
CREATE TABLE fingerprints (
    hash    INTEGER NOT NULL,
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    PRIMARY KEY (hash, session)
) STRICT, WITHOUT ROWID;

CREATE INDEX fingerprints_by_session ON fingerprints (session);

CREATE TABLE revisions (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    number  INTEGER NOT NULL,
    score   INTEGER, -- null voids the exam
    reason  TEXT NOT NULL,
    actor   TEXT NOT NULL,
    at_ms   INTEGER NOT NULL,
    path    TEXT UNIQUE,
    PRIMARY KEY (session, number)
) STRICT;

CREATE TABLE marks (
    session   INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    seq       INTEGER NOT NULL,
    at_ms     INTEGER NOT NULL,
    kind      TEXT NOT NULL,
    code      TEXT NOT NULL,
    label     TEXT NOT NULL,
    deduction INTEGER NOT NULL,
    PRIMARY KEY (session, seq)
) STRICT, WITHOUT ROWID;

CREATE TABLE roster (
    candidate_id TEXT NOT NULL,
    id_type      TEXT NOT NULL,
    serial       TEXT NOT NULL,
    name         TEXT NOT NULL,
    day          TEXT NOT NULL, -- the local date of the upload
    UNIQUE (candidate_id, serial)
) STRICT;

CREATE TABLE logins (
    cookie_sha256 TEXT PRIMARY KEY,
    account       TEXT NOT NULL,
    since_ms      INTEGER NOT NULL
) STRICT;

CREATE TRIGGER version_of_marked_session AFTER INSERT ON marks BEGIN
    UPDATE sessions SET version = version + 1 WHERE key = new.session;
END;

CREATE TRIGGER version_of_revised_session AFTER INSERT ON revisions BEGIN
    UPDATE sessions SET version = version + 1 WHERE key = new.session;
END;

-- Each signer's chain. A link stays when retention removes its seal.
CREATE TABLE links (
    signer   TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    sha256   TEXT NOT NULL,
    previous TEXT NOT NULL,
    PRIMARY KEY (signer, sequence)
) STRICT, WITHOUT ROWID;

-- One seal for each revision. A seal with no session records a removal.
CREATE TABLE seals (
    signer   TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    session  INTEGER REFERENCES sessions ON DELETE CASCADE,
    revision INTEGER,
    file     BLOB NOT NULL,
    sent     INTEGER NOT NULL DEFAULT 0, -- of a removal: the centre has answered it
    PRIMARY KEY (signer, sequence),
    UNIQUE (session, revision)
) STRICT;

-- It outlives the sessions that it names, and holds no ID numbers.
CREATE TABLE audit (
    key     INTEGER PRIMARY KEY,
    at_ms   INTEGER NOT NULL,
    actor   TEXT NOT NULL,
    action  TEXT NOT NULL,
    session TEXT NOT NULL,
    detail  TEXT NOT NULL
) STRICT;

CREATE TRIGGER audit_keeps_its_rows BEFORE DELETE ON audit BEGIN
    SELECT raise(ABORT, 'the audit log is append-only');
END;

CREATE TRIGGER audit_keeps_its_values BEFORE UPDATE ON audit BEGIN
    SELECT raise(ABORT, 'the audit log is append-only');
END;

CREATE TABLE site (
    only    INTEGER PRIMARY KEY CHECK (only = 1),
    geojson TEXT NOT NULL
) STRICT;

-- In a car: which join file the outbox's marks are about.
CREATE TABLE joined (
    only   INTEGER PRIMARY KEY CHECK (only = 1),
    id     TEXT NOT NULL,
    roster TEXT NOT NULL DEFAULT '' -- the version last taken from the centre
) STRICT;

-- At the centre: what a car sent and verification refused.
CREATE TABLE refusals (
    parcel  TEXT PRIMARY KEY, -- its SHA-256, and the name of its file
    at_ms   INTEGER NOT NULL,
    vehicle TEXT NOT NULL,
    session TEXT NOT NULL,
    problem TEXT NOT NULL
) STRICT;
