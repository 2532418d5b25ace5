package storage

import (
	"context"
	"database/sql"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
)

// Revise scores, rescores or voids a finished session. Repeating the last revision changes nothing.
// It fails with [exam.NotFound] for an unknown ID, and otherwise as [exam.Revision.Check] does.
func (db *DB) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		if err := clock.Overdue(ctx); err != nil {
			return err
		}
		return revise(ctx, tx, id, r)
	})
}

func revise(ctx context.Context, tx *sql.Tx, id uuid.UUID, r exam.Revision) error {
	s, err := findSession(ctx, tx, id)
	if err != nil || r.Repeats(s) {
		return err
	}
	if err := r.Check(s); err != nil {
		return err
	}
	after := r.Applied(s)
	key, err := scanValue[int64](tx.QueryRowContext(ctx,
		"UPDATE sessions SET state = ?, score = ?, unsettled = 1 WHERE id = ? RETURNING key", after.State, after.Score, id))
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO revisions (session, number, score, reason, actor, at_ms)
		SELECT ?1, count(*) + 1, ?2, ?3, ?4, ?5 FROM revisions WHERE session = ?1`, key, r.Score, r.Reason, r.Actor, millis(r.At))
	if err != nil {
		return err
	}
	return insertAudit(ctx, tx, r.Audit(s))
}

// Revisions returns a session's revisions, oldest first.
func (db *DB) Revisions(ctx context.Context, id uuid.UUID) ([]exam.Revision, error) {
	return findRevisions(ctx, db.readers, id)
}

func scanRevision(row scanner) (r exam.Revision, err error) {
	err = row.Scan(&r.Number, &r.Score, &r.Reason, &r.Actor, timeAt{&r.At}, &r.Path, &r.Seal)
	return r, err
}

func findRivals(ctx context.Context, q querier, id uuid.UUID) ([]exam.Revision, error) {
	return list(ctx, q, scanRevision, `SELECT number, score, reason, actor, at_ms, path, file
		FROM rivals LEFT JOIN seals USING (signer, sequence) WHERE rivals.session = `+keyOf+" ORDER BY at_ms", id)
}

func findRevisions(ctx context.Context, q querier, id uuid.UUID) ([]exam.Revision, error) {
	return list(ctx, q, scanRevision, `SELECT number, score, reason, actor, at_ms, coalesce(path, ''), file
		FROM revisions LEFT JOIN seals ON seals.session = revisions.session AND revision = number
		WHERE revisions.session = `+keyOf+" ORDER BY number", id)
}

// ClaimPath gives a revision the path of its file, and reports false if another revision has it.
func (db *DB) ClaimPath(ctx context.Context, id uuid.UUID, number int, path string) (bool, error) {
	changed, err := db.exec(ctx, "UPDATE OR IGNORE revisions SET path = ? WHERE session = "+keyOf+" AND number = ?", path, id, number)
	return changed == 1, err
}

// PathsIn returns the paths of all revisions and rivals that lie in a folder, or below it.
func (db *DB) PathsIn(ctx context.Context, folder string) ([]string, error) {
	// The character 0 follows the slash.
	return list(ctx, db.readers, scanValue[string], `SELECT path FROM revisions JOIN sessions ON key = session WHERE path > ?1 AND path < ?2
		UNION ALL SELECT path FROM rivals JOIN sessions ON key = session WHERE path > ?1 AND path < ?2`, folder+"/", folder+"0")
}

// Unsettled returns the sessions whose summary or files are still to be written, oldest first.
func (db *DB) Unsettled(ctx context.Context) ([]uuid.UUID, error) {
	return list(ctx, db.readers, scanValue[uuid.UUID], "SELECT id FROM sessions WHERE unsettled ORDER BY key")
}

// MarkSettled notes that all is written for a session's first n revisions.
// If another has come meanwhile, the session stays unsettled.
func (db *DB) MarkSettled(ctx context.Context, id uuid.UUID, n int) error {
	const which = " WHERE id = ? AND unsettled AND ? = (SELECT count(*) FROM revisions WHERE session = key)"
	// Reading first spares a write for each session that start-up merely checks.
	due, err := scanValue[bool](db.readers.QueryRowContext(ctx, "SELECT count(*) FROM sessions"+which, id, n))
	if err == nil && due {
		_, err = db.exec(ctx, "UPDATE sessions SET unsettled = 0"+which, id, n)
	}
	return err
}
