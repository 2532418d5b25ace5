package storage_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func summaryOf(findings ...exam.Finding) exam.Summary {
	report := exam.Report{Points: 3, RateHz: 5, Complete: len(findings) == 0, Findings: findings}
	return exam.Summary{Report: report, TrackSHA256: "track", RawSHA256: "raw", Signature: []byte("signature")}
}

func TestTheFirstSummaryStands(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	id := stopped(t, db, First, Start).ID
	Equal(t, "before", Must(db.Summary(t.Context(), id)), nil)
	first := summaryOf(exam.Finding{Kind: exam.Gap, Message: "a gap"})
	OK(t, db.Summarise(t.Context(), id, first, nil))
	OK(t, db.Summarise(t.Context(), id, summaryOf(), nil))
	Equal(t, "summary", *Must(db.Summary(t.Context(), id)), first)
	s := Must(db.Session(t.Context(), id))
	Equal(t, "complete", *s.Complete, false)
	Equal(t, "findings", s.Findings, 1)
}

func TestRepeatedFindsTheEarliestSessionThatSharesAFingerprint(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	var ids []uuid.UUID
	for _, prints := range [][]int64{{1, math.MaxInt64}, {1, 2}, {3}} {
		ids = append(ids, stopped(t, db, First, Start).ID)
		OK(t, db.Summarise(t.Context(), ids[len(ids)-1], summaryOf(), prints))
	}
	const none = -1
	for _, c := range []struct {
		name   string
		asker  int
		prints []int64
		want   int
	}{
		{"one shared is enough", 2, []int64{9, 2}, 1},
		{"the earliest of two", 2, []int64{2, 1}, 0},
		{"all 63 bits count", 2, []int64{math.MaxInt64 - 1}, none},
		{"not itself", 2, []int64{3}, none},
		{"not a later one", 0, []int64{2}, none},
		{"no fingerprints", 2, nil, none},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := none
			if s := Must(db.Repeated(t.Context(), ids[c.asker], c.prints)); s != nil {
				got = slices.Index(ids, s.ID)
			}
			Equal(t, "session", got, c.want)
		})
	}
}
