package catalogue_test

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/catalogue"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func newArchive(t *testing.T) *archive.Archive {
	return rig.Archive(t, archive.Config{OwnRules: archive.Rules{PassMark: 80}})
}

func search(t *testing.T, c *catalogue.Catalogue, query string) (catalogue.Page, error) {
	q, err := catalogue.ParseQuery(Must(url.ParseQuery(query)).Get, rig.China)
	if err != nil {
		return catalogue.Page{}, err
	}
	return c.Search(t.Context(), q)
}

// execute runs SQL as another process would.
func execute(t *testing.T, a *archive.Archive, script string, args ...any) {
	db := Must(sql.Open("sqlite", a.Data.Database()+"?_pragma=foreign_keys(1)"))
	defer db.Close()
	Must(db.ExecContext(t.Context(), script, args...))
}

func TestASearch(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	first, second, foreigner := First, Second, exam.Candidate{CandidateID: "E7654321X", IDType: exam.Other, Serial: "A7", Name: "Ann O'Neil"}
	first.Name, second.Name = "示例甲", "阿依·示例"
	var ids []uuid.UUID
	for i, e := range []rig.Exam{
		{Candidate: first, Start: Start.Add(48 * time.Hour), Score: new(80)},
		{Candidate: second, Start: Start, Vehicle: "10", Score: new(79)},
		{Candidate: first, Start: Start.Add(time.Hour), Vehicle: "1", Score: new(100)},
		{Candidate: foreigner, Start: Start.Add(15 * time.Hour), Vehicle: "皖A1", Epochs: 1},
	} {
		e.Seed = uint64(i)
		ids = append(ids, rig.Settled(t, a, e).ID)
	}
	Must(a.Revise(t.Context(), ids[2], exam.Revision{At: Start, Reason: "a stand-in drove"}))

	for query, want := range map[string]string{
		"": "0 3 2 1", "q=示例": "0 2 1", "q=甲": "0 2", "q=+示+例甲+": "0 2", "q=阿依•示例": "1", "q=阿依示例": "1", "q=ann+oneil": "3",
		"q=0016": "0 2", "q=００１６": "0 2", "q=016": "", "q=321x": "3", "q=999999+19950202+0028": "1", "q=5000002": "1", "q=A7": "",
		"q=%25": "", "q=____": "", "q=00160260": "", "q='+OR+1=1+--": "",
		"vehicle=1": "0 2", "vehicle=001": "0 2", "vehicle=1&exact=true": "2", "vehicle=10": "1", "vehicle=0": "", "vehicle=皖a1": "3",
		"result=passed": "0", "result=failed": "1", "result=counted": "0 3 1", "result=void": "2", "result=stopped": "3",
		"score_min=79&score_max=79": "1", "score_min=80": "0", "score_max=100": "0 1", "score=100": "2",
		"from=2026-01-06&to=2026-01-06": "3", "to=2026-01-05": "2 1", "from=2026-01-07&to=2026-01-05": "",
		"flag=incomplete": "3", "flag=low_rate": "3", "flag=any": "3", "flag=finding": "3", "flag=gap": "", "track=weak": "3", "track=complete": "0 2 1",
		"has_findings=false&state=scored": "0 1", "serial=" + First.Serial: "0 2", "candidate_id=" + Second.CandidateID: "1",
	} {
		t.Run(query, func(t *testing.T) {
			var found []string
			for cursor, more := "", true; more; more = cursor != "" {
				page := Must(search(t, a.Catalogue, query+"&limit=1&cursor="+cursor))
				Equal(t, "total and skipped", []int{page.Total, page.Skipped}, []int{len(strings.Fields(want)), len(found)})
				for _, row := range page.Sessions {
					found = append(found, fmt.Sprint(slices.Index(ids, row.ID)))
				}
				cursor = page.Next
			}
			Equal(t, "found", strings.Join(found, " "), want)
		})
	}
	Equal(t, "other attempts", Must(search(t, a.Catalogue, "result=passed")).Sessions[0].OtherAttempts, 1)
}

func TestAWrongSearchIsNamed(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	for query, want := range map[string]string{
		"flag=guilty": "flag choice", "result=good": "result choice", "track=long": "track choice", "score_max=101": "score_max score_range",
		"score_min=90&score_max=80": "score_min scores_swapped", "q=" + strings.Repeat("9", 101): "q too_long", "cursor=7": "cursor cursor",
		"result=passed": "result no_pass_mark",
	} {
		_, err := search(t, a.Catalogue, query)
		wrong, _ := errors.AsType[*exam.Error](err)
		Equal(t, query, wrong.Field+" "+wrong.Reason, want)
	}
}

func TestAnExamThatCannotBeReadHidesNoOther(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for seed := range uint64(3) {
		rig.Settled(t, a, rig.Exam{Seed: seed, Start: Start.Add(time.Duration(seed) * time.Hour), Score: new(90)})
	}
	execute(t, a, "UPDATE summaries SET report = 'spoilt' WHERE session = 1; UPDATE sessions SET id = 'spoilt' WHERE key = 2")
	page := Must(search(t, a.Catalogue, ""))
	Equal(t, "total and lost", []int{page.Total, page.Lost}, []int{2, 1})
	Equal(t, "unreadable", []bool{page.Sessions[0].Unreadable, page.Sessions[1].Unreadable}, []bool{false, true})
}

func TestTheOverviewGoesByTheDaysOfItsZone(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	midnight := time.Date(2026, 1, 6, 0, 0, 0, 0, rig.China)
	for i, e := range []rig.Exam{
		{Start: midnight.Add(-time.Second), Vehicle: "10", Score: new(80)}, {Start: midnight, Vehicle: "2", Score: new(70)},
		{Start: midnight.Add(time.Hour), Vehicle: "2", Epochs: 1}, {Start: midnight.AddDate(0, 0, 5), Vehicle: "2"},
	} {
		e.Seed, e.Candidate = uint64(i), []exam.Candidate{First, Second}[i%2]
		rig.Settled(t, a, e)
	}
	o := Must(a.Catalogue.Overview(t.Context(), time.Time{}, midnight.AddDate(0, 0, 5)))
	var rows []string
	for _, d := range o.Days {
		rows = append(rows, fmt.Sprint(d.Day, " ", d.Exams, *d.Passed, d.Complete))
	}
	for _, v := range o.Vehicles {
		rows = append(rows, fmt.Sprint(v.Vehicle, " ", v.Exams, *v.Passed, v.Complete))
	}
	Equal(t, "exams, passed and complete", rows, []string{"2026-01-05 1 1 1", "2026-01-06 2 0 1", "2 2 0 1", "10 1 1 1"})
	Equal(t, "flags", fmt.Sprint(o.Flags), "map[cancelled:0 corrected:0 incomplete:1 item_time:0 replayed_track:0 score_mismatch:0 too_short:0 two_cars:0]")
}

func TestACarStandsOutForOneBadDayInAGoodMonth(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for i := range 20 {
		e := rig.Exam{Seed: uint64(i), Start: Start.Add(time.Duration(i/4*24*60+i) * time.Minute)}
		if i >= 17 {
			e.Epochs = 1
		}
		rig.Settled(t, a, e)
	}
	car := Must(a.Catalogue.Overview(t.Context(), time.Time{}, time.Time{})).Vehicles[0]
	Equal(t, "the car", fmt.Sprint(car.StandsOut, car.WeakDays), "true [2026-01-09]")
}
