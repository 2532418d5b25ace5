package storage

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"examtrack/exam"
)

const (
	defaultPage = 50
	dayMS       = 86_400_000

	// lastKey reads no page of the sessions themselves.
	lastKey = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'sessions'"
)

// Sessions returns one page of the sessions that f selects, newest first.
// It fails with [exam.Invalid] if the cursor is not one that a page gave.
func (db *DB) Sessions(ctx context.Context, f exam.Filter) (exam.Page, error) {
	first, last, err := db.keyRange(ctx, f)
	if err != nil {
		return exam.Page{}, err
	}
	limit := cmp.Or(f.Limit, defaultPage)
	where, args := conditions(f)
	sessions, err := list(ctx, db.readers, scanSession,
		"SELECT "+sessionColumns+" FROM sessions WHERE "+where+" AND key BETWEEN ? AND ? ORDER BY key DESC LIMIT ?",
		append(args, first, last, limit+1)...)
	if err != nil || len(sessions) <= limit {
		return exam.Page{Sessions: sessions}, err
	}
	next, err := scanValue[string](db.readers.QueryRowContext(ctx, "SELECT "+keyOf, sessions[limit].ID))
	return exam.Page{Sessions: sessions[:limit], Next: next}, err
}

// EachSession calls visit for every session that f selects, newest first. It goes past sessions
// that cannot be read, and then fails at its end with [ErrDamaged].
func (db *DB) EachSession(ctx context.Context, f exam.Filter, visit func(exam.Session) error) error {
	f.Limit = 200
	unread := 0
	for {
		page, err := db.Sessions(ctx, f)
		if err != nil && exam.CodeOf(err) == "" && ctx.Err() == nil {
			page, err = db.pageDespiteDamage(ctx, f, &unread)
		}
		if err != nil {
			return err
		}
		for _, s := range page.Sessions {
			if err := visit(s); err != nil {
				return err
			}
		}
		if page.Next == "" {
			break
		}
		f.Cursor = page.Next
	}
	if unread > 0 {
		return fmt.Errorf("%w: %d rows of its sessions cannot be read", ErrDamaged, unread)
	}
	return nil
}

// pageDespiteDamage reads the next keys one by one, and counts those that fail.
func (db *DB) pageDespiteDamage(ctx context.Context, f exam.Filter, unread *int) (page exam.Page, err error) {
	last, err := scanValue[int64](db.readers.QueryRowContext(ctx, lastKey))
	if err != nil {
		return page, err
	}
	if cursor, err := strconv.ParseInt(f.Cursor, 10, 64); err == nil {
		last = cursor
	}
	first := max(last-int64(f.Limit)+1, 1)
	where, args := conditions(f)
	for key := last; key >= first; key-- {
		found, err := list(ctx, db.readers, scanSession, "SELECT "+sessionColumns+" FROM sessions NOT INDEXED WHERE "+where+" AND key = ?", append(args, key)...)
		if err != nil {
			*unread++
		}
		page.Sessions = append(page.Sessions, found...)
	}
	if first > 1 {
		page.Next = strconv.FormatInt(first-1, 10)
	}
	return page, ctx.Err()
}

// keyRange narrows a search by its dates and its cursor.
func (db *DB) keyRange(ctx context.Context, f exam.Filter) (first, last int64, err error) {
	last = math.MaxInt64
	if !f.From.IsZero() || !f.To.IsZero() {
		to := int64(math.MaxInt64)
		if !f.To.IsZero() {
			to = f.To.UnixMilli()
		}
		err = db.readers.QueryRowContext(ctx,
			"SELECT coalesce(min(first_key), 0), coalesce(max(last_key), 0) FROM days WHERE day BETWEEN ? AND ?",
			f.From.UnixMilli()/dayMS, to/dayMS).Scan(&first, &last)
	}
	if f.Cursor != "" {
		cursor, parseErr := strconv.ParseInt(f.Cursor, 10, 64)
		if parseErr != nil {
			return 0, 0, exam.FieldErrorf("cursor", "cursor", `must be the "next" of an earlier page`)
		}
		last = min(last, cursor)
	}
	return first, last, err
}

// conditions lists the most selective first. A + keeps SQLite, which has no
// statistics here, from choosing the index of a later one.
func conditions(f exam.Filter) (where string, args []any) {
	terms := []string{"1"}
	add := func(wanted bool, term string, values ...any) {
		if !wanted {
			return
		}
		if len(terms) > 1 {
			term = "+" + term
		}
		terms = append(terms, term)
		args = append(args, values...)
	}
	add(f.CandidateID != "", "candidate_id = ?", f.CandidateID)
	add(f.Serial != "", "serial = ?", f.Serial)
	add(f.State != "" && f.State != exam.Scored, "state = ?", f.State)
	if len(terms) == 1 && f.Score != nil && f.Vehicle != "" { // either alone may match most rows
		add(true, "vehicle = ? AND score = ?", f.Vehicle, f.Score)
	} else {
		add(f.Score != nil, "score = ?", f.Score)
		add(f.Vehicle != "", "vehicle = ?", f.Vehicle)
	}
	add(f.HasFindings != nil && *f.HasFindings, "findings > 0")
	add(f.HasFindings != nil && !*f.HasFindings, "findings = 0")
	add(f.State == exam.Scored, "state = ?", f.State)
	add(!f.From.IsZero(), "started_ms >= ?", f.From.UnixMilli())
	add(!f.To.IsZero(), "started_ms < ?", f.To.UnixMilli())
	return strings.Join(terms, " AND "), args
}
