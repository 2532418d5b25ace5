package storage

import (
	"context"
	"database/sql"
	"encoding/json"

	"examtrack/exam"
)

// remarkReplays finds what no car can: a track that repeats another car's.
func remarkReplays(ctx context.Context, tx *sql.Tx, d Delivery) error {
	stored, err := repeated(ctx, tx, d.Session.ID, d.Prints)
	if err != nil || stored == nil || stored.ID == d.SignedID() { // two endings of one exam share their start
		return err
	}
	copied, original := exam.CopyAndOriginal(d.Session, *stored)
	if err := remarkReplay(ctx, tx, copied, original); err != nil || !copied.Overlaps(original) {
		return err
	}
	return remarkReplay(ctx, tx, original, copied)
}

func remarkReplay(ctx context.Context, tx *sql.Tx, s, other exam.Session) error {
	// A stored summary that cannot be read gets no remark, and must not keep the arriving exam out.
	summary, _ := findSummary(ctx, tx, s.ID)
	if summary == nil || summary.NamesReplay() {
		return nil
	}
	remark, err := json.Marshal(exam.Replays(s, other))
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "UPDATE summaries SET remark = ? WHERE session = "+keyOf, string(remark), s.ID); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "UPDATE sessions SET findings = findings + 1 WHERE id = ?", s.ID)
	return err
}
