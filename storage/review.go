package storage

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
)

// ForReview returns what examtrack's own lists and flags use of the database. Other programs have the HTTP API for those.
func (db *DB) ForReview() review.Store { return reviewStore{db} }

type reviewStore struct{ db *DB }

func (r reviewStore) Newest(ctx context.Context) (key, change int64, err error) {
	err = r.db.readers.QueryRowContext(ctx, "SELECT ("+lastKey+"), number - 1 FROM next_change").Scan(&key, &change)
	return key, change, err
}

func (r reviewStore) ChangedSince(ctx context.Context, change int64) (keys []int64, last int64, err error) {
	last = change
	keys, err = list(ctx, r.db.readers, func(row scanner) (key int64, err error) {
		var number int64
		err = row.Scan(&key, &number)
		last = max(last, number)
		return key, err
	}, "SELECT session, number FROM changes WHERE number > ? ORDER BY +session", change)
	return keys, last, err
}

func (r reviewStore) Between(ctx context.Context, first, last int64) (exams []review.Stored, lost []int64, err error) {
	exams, err = r.read(ctx, first, last)
	if err == nil || !isLasting(err) {
		return exams, nil, err
	}
	exams = nil
	for key := first; key <= last; key++ {
		found, err := r.read(ctx, key, key)
		if isLasting(err) {
			found, err = list(ctx, r.db.readers, func(row scanner) (s review.Stored, err error) {
				s.Key, s.Unreadable = key, true
				s.Session, err = scanSession(row)
				return s, err
			}, "SELECT "+sessionColumns+" FROM sessions WHERE key = ?", key)
		}
		if isLasting(err) {
			lost = append(lost, key)
		} else if err != nil {
			return nil, nil, err
		}
		exams = append(exams, found...)
	}
	return exams, lost, nil
}

// isLasting tells a damaged page or an edited value from a failure that the next try may not have.
func isLasting(err error) bool {
	if resultCode(err) != 0 {
		return errors.Is(asDamage(err), ErrDamaged)
	}
	return err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, sql.ErrTxDone)
}

// read takes the sessions and their marks as they stood at one moment.
func (r reviewStore) read(ctx context.Context, first, last int64) (exams []review.Stored, err error) {
	err = transact(ctx, r.db.readers, func(tx *sql.Tx) error {
		exams, err = list(ctx, tx, scanStored, `SELECT s.*, coalesce(report, '{}'), coalesce(remark, 'null'),
				(SELECT count(score) FROM revisions WHERE session = key), (SELECT score FROM revisions WHERE session = key AND number = 1)
			FROM (SELECT `+sessionColumns+`, key FROM sessions WHERE key BETWEEN ? AND ?) s
			LEFT JOIN summaries ON summaries.session = key`, first, last)
		if err != nil {
			return err
		}
		marks, err := marksBetween(ctx, tx, first, last)
		for i := range exams {
			exams[i].Marks = marks[exams[i].Key]
		}
		return err
	})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	figures, err := r.figuresBetween(ctx, first, last)
	if isLasting(err) {
		err = nil // they are only derived, so damage to them says nothing of an exam
	}
	for i := range exams {
		exams[i].Figures = figures[exams[i].Key]
	}
	return exams, cmp.Or(ctx.Err(), err)
}

// briefFinding leaves out the times and the message, which take most of the time to read.
type briefFinding struct {
	Kind   exam.FindingKind `json:"kind"`
	Count  int              `json:"count"`
	Detail string           `json:"detail"`
}

func scanStored(row scanner) (s review.Stored, err error) {
	var reportJSON, remarkJSON []byte
	var firstScore sql.Null[int]
	s.Session, err = scanSessionAnd(row, &s.Key, &reportJSON, &remarkJSON, &s.Scores, &firstScore)
	if err != nil {
		return s, err
	}
	var report struct {
		DistanceM float64        `json:"distance_m"`
		Findings  []briefFinding `json:"findings"`
	}
	var remark *briefFinding
	err = errors.Join(json.Unmarshal(reportJSON, &report), json.Unmarshal(remarkJSON, &remark))
	if remark != nil {
		report.Findings = append(report.Findings, *remark)
	}
	for _, f := range report.Findings {
		s.Findings = append(s.Findings, exam.Finding{Kind: f.Kind, Count: f.Count, Detail: f.Detail})
	}
	s.DistanceM, s.FirstScore = report.DistanceM, firstScore.V
	return s, err
}

// marksBetween cuts all the sessions' marks from one slice, which leaves the collector far less to do.
func marksBetween(ctx context.Context, q querier, first, last int64) (map[int64][]exam.Mark, error) {
	const usualMarks = 16
	all := make([]exam.Mark, 0, usualMarks*(last-first+1))
	var key int64
	var m exam.Mark
	columns := []any{&key, timeAt{&m.At}, (*string)(&m.Kind), &m.Code, &m.Label, &m.Deduction}
	keys, err := list(ctx, q, func(row scanner) (int64, error) {
		err := row.Scan(columns...)
		all = append(all, m)
		return key, err
	}, "SELECT session, at_ms, kind, code, label, deduction FROM marks WHERE session BETWEEN ? AND ? ORDER BY session, seq", first, last)
	marks, from := map[int64][]exam.Mark{}, 0
	for i, key := range keys {
		if i+1 == len(keys) || keys[i+1] != key {
			marks[key], from = all[from:i+1], i+1
		}
	}
	return marks, err
}

func (r reviewStore) Sessions(ctx context.Context, ids []uuid.UUID) ([]exam.Session, error) {
	return list(ctx, r.db.readers, scanSession, "SELECT "+sessionColumns+
		" FROM (SELECT key AS place, value AS wanted FROM json_each(?)) CROSS JOIN sessions ON id = wanted ORDER BY place", jsonArray(ids))
}
