package storage_test

import (
	"net/url"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestSearchGoesInOrderOfStartingWhateverTheClockSaid(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	var ids []uuid.UUID
	for i, start := range []time.Time{Start, time.Unix(0, 0), Start.Add(48 * time.Hour), Start.Add(time.Hour), time.Unix(60, 0)} {
		ids = append(ids, create(t, db, []exam.Candidate{First, Second}[i%2], start).ID)
	}
	Must(db.Append(t.Context(), &exam.Batch{Session: ids[1], StartedAt: Start, StoppedAt: Start, Score: new(0)}))
	Must(db.Append(t.Context(), &exam.Batch{Session: ids[2], StoppedAt: Start}))
	OK(t, db.Summarise(t.Context(), ids[2], exam.Summary{Report: exam.Report{Findings: []exam.Finding{{Kind: exam.Gap}}}, Signature: []byte{1}}, nil))

	for _, c := range []struct {
		name, query string
		want        []int
	}{
		{"all", "", []int{4, 3, 2, 1, 0}},
		{"candidate", "candidate_id=" + Second.CandidateID, []int{3, 1}},
		{"serial", "serial=" + First.Serial, []int{4, 2, 0}},
		{"one day, with a corrected start", "from=2026-01-05&to=2026-01-05", []int{3, 1, 0}},
		{"from includes its moment", "from=2026-01-05T02:30:00Z", []int{3, 2}},
		{"to leaves out its moment", "to=2026-01-05T02:30:00Z", []int{4, 1, 0}},
		{"a day with no exams", "from=2026-01-06&to=2026-01-06", nil},
		{"stopped", "state=stopped", []int{2}},
		{"scored", "state=scored", []int{1}},
		{"score 0", "score=0", []int{1}},
		{"score and vehicle", "score=0&vehicle=01", []int{1}},
		{"score and another vehicle", "score=0&vehicle=02", nil},
		{"another vehicle", "vehicle=02", nil},
		{"with findings", "has_findings=true", []int{2}},
		{"without findings", "has_findings=false", []int{4, 3, 1, 0}},
		{"text stays text", "serial=" + url.QueryEscape("' OR 1=1 --"), nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := Must(exam.ParseFilter(Must(url.ParseQuery(c.query+"&limit=2")).Get, time.UTC))
			var found []int
			for more := true; more; more = f.Cursor != "" {
				page := Must(db.Sessions(t.Context(), f))
				for _, s := range page.Sessions {
					found = append(found, slices.Index(ids, s.ID))
				}
				f.Cursor = page.Next
			}
			Equal(t, "found", found, c.want)
		})
	}
}

func TestALongResultComesInPages(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	addMany(t, path, 205, Start)
	db := open(t, path)
	Equal(t, "the default page", len(Must(db.Sessions(t.Context(), exam.Filter{})).Sessions), 50)

	next := 205
	OK(t, db.EachSession(t.Context(), exam.Filter{}, func(s exam.Session) error {
		Equal(t, "serial", s.Serial, strconv.Itoa(next))
		next--
		return nil
	}))
	Equal(t, "not visited", next, 0)

	_, err := db.Sessions(t.Context(), exam.Filter{Cursor: "page two"})
	Equal(t, "a made-up cursor", cause(err), "invalid cursor")
}
