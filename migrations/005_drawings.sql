-- Car models and sites. Each file is kept for good, because seals name it.
CREATE TABLE drawings (
    sha256 TEXT PRIMARY KEY,
    file   BLOB NOT NULL
) STRICT;

-- Each upload and removal. The last of a kind and vehicle is in force, and the table site holds that site's bare lines.
CREATE TABLE drawing_versions (
    key     INTEGER PRIMARY KEY,
    id      TEXT NOT NULL UNIQUE,
    kind    TEXT NOT NULL CHECK (kind IN ('model', 'site')),
    vehicle TEXT NOT NULL, -- empty for the site
    sha256  TEXT NOT NULL, -- empty for a removal
    at_ms   INTEGER NOT NULL,
    actor   TEXT NOT NULL
) STRICT;

-- What was in force when a session started. One with no row here had neither.
CREATE TABLE session_drawings (
    session      INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    model_sha256 TEXT NOT NULL,
    site_sha256  TEXT NOT NULL
) STRICT;
