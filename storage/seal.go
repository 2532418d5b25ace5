package storage

import (
	"context"
	"database/sql"
	"errors"

	"github.com/google/uuid"

	"examtrack/exam"
)

const linkColumns = "signer, sequence, sha256, previous"

func scanLink(row scanner) (l exam.Link, err error) {
	err = row.Scan(&l.Signer, &l.Sequence, &l.SHA256, &l.Previous)
	return l, err
}

// LastLink returns the signer's newest seal, or a zero Link if there is none.
func (db *DB) LastLink(ctx context.Context, signer string) (exam.Link, error) {
	links, err := list(ctx, db.readers, scanLink, "SELECT "+linkColumns+" FROM links WHERE signer = ? ORDER BY sequence DESC LIMIT 1", signer)
	return append(links, exam.Link{})[0], err
}

// AddSeal stores the seal of a revision. It fails with an [exam.Conflict] if
// another seal has that place in the signer's chain.
func (db *DB) AddSeal(ctx context.Context, id uuid.UUID, revision int, seal exam.Seal) error {
	return db.write(ctx, func(tx *sql.Tx) error { return insertSeal(ctx, tx, id, revision, seal) })
}

// insertSeal takes nil for the ID and the revision of a removal. A seal that is there already is left alone.
func insertSeal(ctx context.Context, tx *sql.Tx, id, revision any, seal exam.Seal) error {
	if err := insertLink(ctx, tx, seal.Link); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, "INSERT INTO seals VALUES (?, ?, "+keyOf+", ?, ?, 0) ON CONFLICT (signer, sequence) DO NOTHING",
		seal.Signer, seal.Sequence, id, revision, seal.File)
	return err
}

// insertLink refuses a second seal for one place in a chain. The update changes
// nothing: it is there so that RETURNING gives the hash that was stored first.
func insertLink(ctx context.Context, tx *sql.Tx, l exam.Link) error {
	stored, err := scanValue[string](tx.QueryRowContext(ctx,
		"INSERT INTO links VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET sha256 = sha256 RETURNING sha256", l.Signer, l.Sequence, l.SHA256, l.Previous))
	if err == nil && stored != l.SHA256 {
		return exam.Errorf(exam.Conflict, "fork", "the chain forks: another seal with the number %d is stored", l.Sequence)
	}
	return err
}

// Links returns a signer's chain, as far as it is known.
func (db *DB) Links(ctx context.Context, signer string) ([]exam.Link, error) {
	return list(ctx, db.readers, scanLink, "SELECT "+linkColumns+" FROM links WHERE signer = ? ORDER BY sequence", signer)
}

// Signers returns the keys that have a chain here.
func (db *DB) Signers(ctx context.Context) ([]string, error) {
	return list(ctx, db.readers, scanValue[string], "SELECT DISTINCT signer FROM links")
}

// Holding says how an archive holds one seal.
type Holding struct {
	Sequence int64
	Rebuilt  bool // its exam has lost its raw bytes
	Expired  bool // retention has removed it on purpose
}

// Holdings returns the signer's seals that are stored or have expired, in order. Any other is not here, or lost.
func (db *DB) Holdings(ctx context.Context, signer string) ([]Holding, error) {
	return list(ctx, db.readers, func(row scanner) (h Holding, err error) {
		err = row.Scan(&h.Sequence, &h.Rebuilt, &h.Expired)
		return h, err
	}, `SELECT sequence, max(is_rebuilt), min(is_expired) FROM (
			SELECT sequence, rebuilt.session NOT NULL AS is_rebuilt, 0 AS is_expired
				FROM seals INDEXED BY seals_held LEFT JOIN rebuilt USING (session) WHERE signer = ?1
			UNION ALL SELECT sequence, 0, 1 FROM expired_seals WHERE signer = ?1)
		GROUP BY sequence ORDER BY sequence`, signer)
}

// SealAt returns the seal that has a place in a chain, and its session, which is zero for a removal.
// It fails with [exam.NotFound] if none is stored.
func (db *DB) SealAt(ctx context.Context, signer string, sequence int64) (s exam.Seal, session uuid.UUID, err error) {
	err = db.readers.QueryRowContext(ctx, "SELECT "+linkColumns+`, file, (SELECT id FROM sessions WHERE key = session)
		FROM seals JOIN links USING (signer, sequence) WHERE signer = ? AND sequence = ?`, signer, sequence).
		Scan(&s.Signer, &s.Sequence, &s.SHA256, &s.Previous, &s.File, &session)
	if errors.Is(err, sql.ErrNoRows) {
		err = exam.Errorf(exam.NotFound, "no_seal", "there is no such seal")
	}
	return s, session, err
}

// Removals returns the seals that record what retention removed.
func (db *DB) Removals(ctx context.Context) ([]exam.Seal, error) { return db.removals(ctx, "") }

func (db *DB) removals(ctx context.Context, condition string) ([]exam.Seal, error) {
	return list(ctx, db.readers, func(row scanner) (s exam.Seal, err error) {
		err = row.Scan(&s.Signer, &s.Sequence, &s.SHA256, &s.Previous, &s.File)
		return s, err
	}, "SELECT "+linkColumns+", file FROM seals JOIN links USING (signer, sequence) WHERE session IS NULL"+condition+" ORDER BY signer, sequence")
}
