package catalogue_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func afresh(a *archive.Archive, store review.Store) *catalogue.Catalogue {
	return catalogue.New(store, a.Zone, func() int { return a.Rules().PassMark })
}

func TestACatalogueThatHasFollowedEveryChangeEqualsANewOne(t *testing.T) {
	t.Parallel()
	a, random := newArchive(t), rand.New(rand.NewPCG(1, 2))
	ids, seen := []uuid.UUID{}, map[review.Kind]bool{}
	for step := range 150 {
		id := append(ids, uuid.Nil)[random.IntN(len(ids)+1)]
		start := Start.Add(time.Duration(random.IntN(5))*4*24*time.Hour + time.Duration(random.IntN(60))*time.Second)
		// A change that the exam's state refuses is one more case.
		switch random.IntN(12) {
		case 0:
			_, _ = a.Revise(t.Context(), id, exam.Revision{At: Start, Score: new(10 * random.IntN(11)), Reason: "appeal"})
		case 1:
			_, _ = a.Revise(t.Context(), id, exam.Revision{At: Start, Reason: "void"})
		case 2:
			_ = a.DB.AddMark(t.Context(), id, exam.Mark{Kind: exam.Deduction, Deduction: 10, At: start})
		case 3:
			execute(t, a, "DELETE FROM sessions WHERE id = ?", id)
		case 4:
			execute(t, a, "UPDATE sessions SET candidate_id = ?, started_ms = ?2, stopped_ms = ?2 + 9000 WHERE id = ?", Second.CandidateID, start.UnixMilli(), id)
		case 5:
			a.OwnRules.PassMark = 80 + 10*random.IntN(2)
		default:
			e := rig.Exam{Seed: random.Uint64N(200), Start: start, Vehicle: fmt.Sprint(random.IntN(2)), Epochs: []int{15, 50, 50, 50}[random.IntN(4)]}
			if random.IntN(4) > 0 {
				e.Score = new(80 + 10*random.IntN(3))
			}
			ids = append(ids, rig.Settled(t, a, e).ID)
		}
		if random.IntN(3) > 0 {
			continue // several changes come between two searches
		}
		fresh := afresh(a, a.DB.ForReview())
		followed := Must(search(t, a.Catalogue, "limit=500"))
		Equal(t, fmt.Sprint("the list at step ", step), followed, Must(search(t, fresh, "limit=500")))
		for _, row := range followed.Sessions {
			for _, f := range row.Flags {
				seen[f.Kind] = true
			}
		}
	}
	for _, kind := range []review.Kind{review.ReplayedTrack, review.TwoCars, review.TooShort, review.Corrected} {
		Equal(t, fmt.Sprint("the steps have led to ", kind), seen[kind], true)
	}
}

// failingStore fails once, after so many reads.
type failingStore struct {
	review.Store
	reads, failsAt int
}

func (s *failingStore) Between(ctx context.Context, first, last int64) ([]review.Stored, []int64, error) {
	if s.reads++; s.reads == s.failsAt {
		return nil, nil, context.Canceled
	}
	return s.Store.Between(ctx, first, last)
}

func TestAReadingThatBreaksOffIsFinishedByTheNextSearch(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	execute(t, a, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1200)
		INSERT INTO sessions (id, candidate_id, id_type, serial, name, vehicle, attempt, state, origin, started_ms, stopped_ms)
		SELECT printf('00000000-0000-4000-8000-%012d', i), i, 'other', i, '', '01', 1, 'stopped', 'import', i * 7919 % 1200, 2000 FROM n`)
	store := &failingStore{Store: a.DB.ForReview(), failsAt: 2}
	c := afresh(a, store)
	_, err := search(t, c, "")
	Equal(t, "the failure", exam.CodeOf(err), exam.Unavailable)

	execute(t, a, "UPDATE sessions SET name = '示例' WHERE key IN (1, 1100); DELETE FROM sessions WHERE key IN (2, 1101)")
	Equal(t, "the list", Must(search(t, c, "limit=500")), Must(search(t, afresh(a, a.DB.ForReview()), "limit=500")))
	Equal(t, "found", []int{Must(search(t, c, "")).Total, Must(search(t, c, "q=示例")).Total}, []int{1198, 2})
	Equal(t, "reads: three spans, the failed one, and the two changes", store.reads, 6)
}

func TestARunningExamsPointsAreNoChange(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	_, before, err := a.DB.ForReview().Newest(t.Context())
	OK(t, err)
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(rig.Exam{}.Stream())}))
	_, after, err := a.DB.ForReview().Newest(t.Context())
	OK(t, err)
	Equal(t, "the last change", []int64{before, after}, []int64{1, 1})
	Equal(t, "the points that the list shows", Must(search(t, a.Catalogue, "")).Sessions[0].Points, 10)
}
