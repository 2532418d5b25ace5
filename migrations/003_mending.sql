-- What an archive needs to mend itself after a loss or a restore. No table of an earlier
-- version changes, so a recorder that still runs is not disturbed by a newer command.

-- The marks that the stop's signature covers: the first so many. A summary with no row here covers none.
CREATE TABLE signed_marks (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    count   INTEGER NOT NULL,
    sha256  TEXT NOT NULL
) STRICT;

-- Sessions made again from their seals and track files. They have no raw bytes, no events and no stop's signature.
CREATE TABLE rebuilt (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE
) STRICT;

-- A restored car can end an exam a second time. Both records were signed under one ID, which only one of them can have here.
CREATE TABLE twins (
    session   INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    signed_id TEXT NOT NULL
) STRICT;

CREATE INDEX twins_by_signed_id ON twins (signed_id);

-- A restored car can also decide an exam a second time. That seal is kept, with no revision, and does not count.
CREATE TABLE rivals (
    session  INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    signer   TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    number   INTEGER NOT NULL,
    score    INTEGER,
    reason   TEXT NOT NULL,
    actor    TEXT NOT NULL,
    at_ms    INTEGER NOT NULL,
    path     TEXT NOT NULL,
    PRIMARY KEY (session, signer, sequence)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER version_of_rivalled_session AFTER INSERT ON rivals BEGIN
    UPDATE sessions SET version = version + 1 WHERE key = new.session;
END;

-- The seals that this archive's retention has removed, which are therefore not lost.
CREATE TABLE expired_seals (
    signer   TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    PRIMARY KEY (signer, sequence)
) STRICT, WITHOUT ROWID;

INSERT INTO expired_seals SELECT signer, sequence FROM links EXCEPT SELECT signer, sequence FROM seals;

-- The sessions that it has removed. The audit log says so once they have left the write-ahead log too.
CREATE TABLE expired_sessions (
    id      TEXT PRIMARY KEY,
    at_ms   INTEGER NOT NULL,
    actor   TEXT NOT NULL,
    action  TEXT NOT NULL,
    detail  TEXT NOT NULL,
    audited INTEGER NOT NULL
) STRICT;

CREATE INDEX expired_sessions_unaudited ON expired_sessions (audited) WHERE NOT audited;

INSERT OR IGNORE INTO expired_sessions SELECT session, at_ms, actor, action, detail, 1 FROM audit WHERE action = 'remove';

-- Where the caller of an audited action was, if that is known.
CREATE TABLE audit_addresses (
    entry   INTEGER PRIMARY KEY REFERENCES audit,
    address TEXT NOT NULL
) STRICT;

-- From this version on, seals.sent is kept for every seal, because a car sends them in the order of their chain.
UPDATE seals SET sent = 1 WHERE session IN (SELECT key FROM sessions WHERE delivered >= version);

CREATE INDEX seals_unsent ON seals (signer, sequence) WHERE NOT sent;
CREATE INDEX seals_held ON seals (signer, sequence, session);
