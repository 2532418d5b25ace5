package storage

import (
	"context"
	"database/sql"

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
	links, err := list(ctx, db.readers, scanLink, "SELECT "+linkColumns+" FROM seals WHERE signer = ? ORDER BY sequence DESC LIMIT 1", signer)
	return append(links, exam.Link{})[0], err
}

// AddSeal stores the seal of a revision.
func (db *DB) AddSeal(ctx context.Context, id uuid.UUID, revision int, seal exam.Seal) error {
	return db.write(ctx, func(tx *sql.Tx) error { return insertSeal(ctx, tx, id, revision, seal) })
}

// insertSeal takes nil for the ID and the revision of a removal.
func insertSeal(ctx context.Context, tx *sql.Tx, id, revision any, seal exam.Seal) error {
	_, err := tx.ExecContext(ctx, "INSERT INTO seals VALUES (?, ?, ?, ?, "+keyOf+", ?, ?)",
		seal.Signer, seal.Sequence, seal.SHA256, seal.Previous, id, revision, seal.File)
	return err
}

// Removals returns the seals that record what retention removed.
func (db *DB) Removals(ctx context.Context) ([]exam.Seal, error) {
	return list(ctx, db.readers, func(row scanner) (s exam.Seal, err error) {
		err = row.Scan(&s.Signer, &s.Sequence, &s.SHA256, &s.Previous, &s.File)
		return s, err
	}, "SELECT "+linkColumns+", file FROM seals WHERE session IS NULL ORDER BY signer, sequence")
}
