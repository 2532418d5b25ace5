package catalogue

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strconv"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
)

const defaultPage = 50

// Row is one exam of a search's result.
type Row struct {
	exam.Session
	Flags []review.Flag `json:"flags"`

	FindingKinds  []exam.FindingKind `json:"-"` // the worst first
	OtherAttempts int                `json:"-"` // of the same candidate
	Unreadable    bool               `json:"-"`
}

// Page is part of a search's result, with the exam that was driven last first.
type Page struct {
	Sessions []Row  `json:"sessions"`
	Next     string `json:"next"`  // the cursor of the next page; empty on the last
	Total    int    `json:"total"` // on all pages
	Lost     int    `json:"lost"`  // exams of which the database gives nothing, and which no search finds
	Skipped  int    `json:"-"`     // on the pages before
}

// Search returns one page. It fails with [exam.Invalid] if the cursor is not one that a page
// gave, or if the query asks for passed or failed exams and there is no pass mark.
func (c *Catalogue) Search(ctx context.Context, q Query) (page Page, err error) {
	rows := map[uuid.UUID]Row{}
	var ids []uuid.UUID
	err = c.with(ctx, func() error {
		found, err := c.find(q)
		if err != nil {
			return err
		}
		if page.Skipped, err = c.placeOf(q.Cursor, found); err != nil {
			return err
		}
		page.Total, page.Lost, found = len(found), len(c.lost), found[page.Skipped:]
		if limit := cmp.Or(q.Limit, defaultPage); len(found) > limit {
			page.Next, found = strconv.FormatInt(found[limit].Key, 10), found[:limit]
		}
		for _, e := range found {
			ids = append(ids, e.ID)
			rows[e.ID] = Row{Flags: e.Flags(c.companyOf(e)), FindingKinds: e.Findings(), OtherAttempts: len(c.attempts[e.CandidateID]) - 1, Unreadable: e.Unreadable}
		}
		return nil
	})
	if err != nil {
		return page, err
	}
	sessions, err := c.store.Sessions(ctx, ids)
	page.Sessions = make([]Row, len(sessions))
	for i, s := range sessions {
		page.Sessions[i] = rows[s.ID]
		page.Sessions[i].Session = s
	}
	return page, err
}

// IDs returns every exam that the query selects, whatever its cursor and limit. It fails as [Catalogue.Search] does.
func (c *Catalogue) IDs(ctx context.Context, q Query) (ids []uuid.UUID, err error) {
	err = c.with(ctx, func() error {
		found, err := c.find(q)
		for _, e := range found {
			ids = append(ids, e.ID)
		}
		return err
	})
	return ids, err
}

// find returns the exams that the query selects, the last driven first.
func (c *Catalogue) find(q Query) (found []*review.Exam, err error) {
	if c.normsMark == 0 && (q.Result == "passed" || q.Result == "failed") {
		return nil, exam.FieldErrorf("result", "no_pass_mark", "can be passed or failed only if examtrack runs with --pass-mark")
	}
	tests := c.tests(q)
	for _, e := range slices.Backward(c.between(q.From, q.To)) {
		if !slices.ContainsFunc(tests, func(passes func(*review.Exam) bool) bool { return !passes(e) }) {
			found = append(found, e)
		}
	}
	return found, nil
}

// between returns the exams that started at or after from, and before to. A zero time sets no bound.
func (c *Catalogue) between(from, to time.Time) []*review.Exam {
	exams := c.ordered
	firstAt := func(moment time.Time) int {
		return sort.Search(len(exams), func(i int) bool { return exams[i].StartMS >= moment.UnixMilli() })
	}
	if !to.IsZero() {
		exams = exams[:firstAt(to)]
	}
	if !from.IsZero() {
		exams = exams[firstAt(from):]
	}
	return exams
}

// placeOf returns how many of the found exams come before the cursor, which is the key of an exam.
func (c *Catalogue) placeOf(cursor string, found []*review.Exam) (int, error) {
	if cursor == "" {
		return 0, nil
	}
	key, _ := strconv.ParseInt(cursor, 10, 64) // no exam has the key 0
	next := c.byKey[key]
	if next == nil {
		return 0, exam.FieldErrorf("cursor", "cursor", `must be the "next" of an earlier page`)
	}
	return sort.Search(len(found), func(i int) bool { return review.ByStart(found[i], next) <= 0 }), nil
}
