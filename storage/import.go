package storage

import (
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"slices"

	"examtrack/exam"
)

// Import stores a finished session in one step, so that no recorder ever takes it for a running one. If it is
// there already, with the same lines and that score, it returns that session, and added is false. The score is dated as the entry is.
func (db *DB) Import(ctx context.Context, s exam.Session, whole *exam.Batch, entry exam.AuditEntry) (stored exam.Session, added bool, err error) {
	s.StoppedAt, s.Points, s.Score = &whole.StoppedAt, len(whole.Points), whole.Score
	return db.importSession(ctx, s, entry, whole.ScoredBy, func(store func(*exam.Batch) error) error {
		return store(&exam.Batch{Points: whole.Points, Raw: whole.Raw, Events: whole.Events, Marks: whole.Marks, StartedAt: whole.StartedAt})
	})
}

// ImportBatches is [DB.Import] for a track that need not fit in memory. s gives the times, the count of
// points and the score. batches may be called twice, and gives the points, raw bytes and events.
func (db *DB) ImportBatches(ctx context.Context, s exam.Session, entry exam.AuditEntry, batches func(store func(*exam.Batch) error) error) (stored exam.Session, added bool, err error) {
	return db.importSession(ctx, s, entry, entry.Actor, batches)
}

type batchSource = func(store func(*exam.Batch) error) error

func (db *DB) importSession(ctx context.Context, s exam.Session, entry exam.AuditEntry, scoredBy string, batches batchSource) (stored exam.Session, added bool, err error) {
	err = db.write(ctx, func(tx *sql.Tx) error {
		earlier, err := db.findImport(ctx, tx, s, batches)
		if earlier != nil {
			stored = *earlier
		}
		if err != nil || earlier != nil {
			return err
		}
		added = true
		if stored, err = insertSession(ctx, tx, s); err != nil {
			return err
		}
		if err := noteDrawingsInForce(ctx, tx, s, s.StartedAt.UnixMilli()); err != nil {
			return err
		}
		store := func(b *exam.Batch) error {
			b.Session = s.ID
			_, err := db.appendBatch(ctx, tx, b)
			return err
		}
		if err := insertAudit(ctx, tx, entry); err != nil {
			return err
		}
		if err := batches(store); err != nil {
			return err
		}
		if err := store(&exam.Batch{StoppedAt: *s.StoppedAt}); err != nil || s.Score == nil {
			return err
		}
		return revise(ctx, tx, s.ID, exam.Revision{Score: s.Score, Actor: scoredBy, At: cmp.Or(entry.At, *s.StoppedAt)})
	})
	return stored, added, err
}

// findImport returns the session that importing the same track with the same score has made, or nil.
// A file with no score matches any, because the score may have been given since.
func (db *DB) findImport(ctx context.Context, tx *sql.Tx, s exam.Session, batches batchSource) (*exam.Session, error) {
	s.Origin = exam.FromImport
	attempts, err := list(ctx, tx, scanSession, "SELECT "+sessionColumns+` FROM sessions WHERE serial = ?1 AND +candidate_id = ?2 AND ?4 IN (0, attempt)
		AND (?3 IS NULL OR ?3 IN (SELECT score FROM revisions WHERE session = key)) ORDER BY key`, s.Serial, s.CandidateID, s.Score, s.Attempt)
	attempts = slices.DeleteFunc(attempts, func(earlier exam.Session) bool { return !exam.SameImport(earlier, s) })
	if err != nil || len(attempts) == 0 {
		return nil, err
	}
	want, err := hashLines(func(visit func(*exam.Point) error) error {
		return batches(func(b *exam.Batch) error { return exam.TrackOf(b.Points)(visit) })
	})
	if err != nil {
		return nil, err
	}
	for _, earlier := range attempts {
		if got, err := hashLines(db.Lines(ctx, earlier.ID)); err == nil && got == want { // one that cannot be read is not there
			return &earlier, nil
		}
	}
	return nil, nil
}

func hashLines(track exam.Track) (string, error) {
	hash := sha256.New()
	err := track(func(p *exam.Point) error {
		_, err := hash.Write(append(p.AppendLine(nil), '\n'))
		return err
	})
	return string(hash.Sum(nil)), err
}
