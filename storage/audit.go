package storage

import (
	"cmp"
	"context"
	"database/sql"
	"math"

	"golang.org/x/text/width"

	"examtrack/exam"
)

const auditPage = 100

// Audit adds an entry to the audit log.
func (db *DB) Audit(ctx context.Context, e exam.AuditEntry) error {
	return db.write(ctx, func(tx *sql.Tx) error { return insertAudit(ctx, tx, e) })
}

func insertAudit(ctx context.Context, tx *sql.Tx, e exam.AuditEntry) error {
	_, err := tx.ExecContext(ctx, "INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?)", e.At.UnixMilli(), e.Actor, e.Action, e.Session, e.Masked().Detail)
	if err == nil && e.Address != "" {
		_, err = tx.ExecContext(ctx, "INSERT INTO audit_addresses VALUES (last_insert_rowid(), ?)", e.Address)
	}
	return err
}

// AuditLog returns a page of the log, newest first, from the cursor on (0 for
// the first page). next is 0 on the last page.
func (db *DB) AuditLog(ctx context.Context, cursor int64) (entries []exam.AuditEntry, next int64, err error) {
	return db.SearchAudit(ctx, exam.AuditFilter{}, cursor)
}

// SearchAudit is [DB.AuditLog] for the entries that f selects.
func (db *DB) SearchAudit(ctx context.Context, f exam.AuditFilter, cursor int64) (entries []exam.AuditEntry, next int64, err error) {
	entries, err = list(ctx, db.readers, func(row scanner) (e exam.AuditEntry, err error) {
		err = row.Scan(&next, timeAt{&e.At}, &e.Actor, &e.Action, &e.Session, &e.Detail, &e.Address)
		return e.Masked(), err // an older release stored reasons as they were typed
	}, `SELECT audit.*, coalesce(address, '') FROM audit LEFT JOIN audit_addresses ON entry = key
		WHERE key <= ?1 AND instr(lower(actor), lower(?3)) AND (?4 = '' OR action = ?4) AND (?5 IS NULL OR at_ms >= ?5) AND (?6 IS NULL OR at_ms < ?6)
			AND (instr(lower(detail), lower(?7)) OR instr(lower(detail), lower(?8)) OR instr(session, lower(?8)) = 1)
		ORDER BY key DESC LIMIT ?2`, cmp.Or(cursor, math.MaxInt64), auditPage+1, width.Fold.String(f.Actor), f.Action,
		millis(f.From), millis(f.To), f.Text, width.Fold.String(f.Text))
	if len(entries) <= auditPage {
		return entries, 0, err
	}
	return entries[:auditPage], next, err
}
