package web

import (
	"html"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// linkOn returns the target of the link whose tag begins like that, or "".
func linkOn(page, tag string) string {
	_, rest, _ := strings.Cut(page, tag+` href="`)
	target, _, _ := strings.Cut(rest, `"`)
	return html.UnescapeString(target)
}

func TestTheRecords(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	named := First
	named.Name = "<b>示例甲"
	older := f.stored(t, rig.Exam{Candidate: named, Score: new(90)})
	f.stored(t, rig.Exam{Candidate: Second, Start: Start.Add(time.Hour), Seed: 2})
	read := func(t *testing.T, path string) string { return f.get(t, path, asAuditor, inEnglish).is(t, "200") }

	t.Run("keep the search from page to page, and in the ZIP", func(t *testing.T) {
		const next, zip, back = `<a id="next" class="button"`, `<a id="zip" class="button"`, `<a id="first" class="button"`
		first := read(t, "/records?vehicle=01&limit=1&lang=en")
		Contains(t, first, Second.CandidateID, "2026-01-05 10:30:00")
		lacks(t, first, First.CandidateID, back)

		last := read(t, linkOn(first, next))
		Contains(t, last, First.CandidateID)
		lacks(t, last, Second.CandidateID, next)
		Equal(t, "the way back", linkOn(last, back), "/records?limit=1&vehicle=01")
		Equal(t, "the ZIP", linkOn(last, zip), api+"/archive.zip?limit=1&vehicle=01&order=driven")
	})
	t.Run("say that nothing matches", func(t *testing.T) {
		Contains(t, read(t, "/records?vehicle=02"), `quiet">No exam matches this search.`)
	})
	t.Run("explain a wrong search beside what was typed", func(t *testing.T) {
		Contains(t, f.get(t, "/records?score=101", asAuditor, inEnglish).is(t, "400"), `value="101"`, `role="alert">The score must be`)
	})
	t.Run("show an exam with each of its scores, and markup as text", func(t *testing.T) {
		f.send(t, "PUT "+pathOf(older)+"/score", `{"score": 80, "reason": "<i>appeal"}`, asAdmin).is(t, "200")
		page := read(t, "/records/"+older.ID.String())
		Contains(t, page, "&lt;b&gt;示例甲", "&lt;i&gt;appeal", `class="outcome">Score 80`, `class="verdict good"`, "Seal no. 1", "Seal no. 2")
		_, superseded, _ := strings.Cut(page, `class="revision superseded">`)
		Equal(t, "superseded scores", strings.Count(page, "revision superseded"), 1)
		Contains(t, superseded, "<b>Score 90</b>")
	})
}

func TestARowSaysTheResultAndTheTroubleInWords(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.Archive.OwnRules.PassMark = 80
	named := First
	named.Name = "<b>示例甲"
	original := f.stored(t, rig.Exam{Candidate: named, Epochs: 80, Score: new(70)})
	copied := f.stored(t, rig.Exam{Candidate: Second, Vehicle: "02", Epochs: 80, Start: Start.Add(time.Hour), Score: new(90)})
	edited := f.stored(t, rig.Exam{Candidate: named, Start: Start.Add(-time.Hour), Seed: 2, Score: new(0)})
	rows := func(query string) []string {
		return strings.Split(f.get(t, "/records?"+query, asAuditor, inEnglish).is(t, "200"), "<tr class=")[1:]
	}

	all := rows("")
	Contains(t, all[0], `"flagged"`, "<b>Passed</b>", "Same track as another exam", "in car 01")
	Contains(t, all[1], `"flagged"`, "&lt;b&gt;示例甲", "<b>Failed</b>", "in car 02", `href="/records?candidate_id=`+First.CandidateID+`">Other attempts: 1`)
	Contains(t, all[2], "<b>Failed</b>", "Nothing noted")
	lacks(t, all[2], "verdict", "omplete")
	Contains(t, f.get(t, "/records/"+original.ID.String(), asAuditor).is(t, "200"), `href="/records/`+copied.ID.String())
	Contains(t, f.get(t, "/records?q=016", asAuditor, inEnglish).is(t, "200"), "Exams: 0", "type at least 4")

	f.tamper(t, "UPDATE sessions SET score = 100 WHERE score = 0")
	f.get(t, pathOf(edited), asAuditor).is(t, "200")
	f.send(t, "POST "+api+"/alarms/seen", `{"through": 9}`, asAdmin).is(t, "200")
	Contains(t, rows("score_min=100")[0], `"spoilt"`, "Edited or damaged")
}

func TestTheFirstReleasesSearchesKeepTheirAnswers(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for i, vehicle := range []string{"01", "1", "02"} {
		f.stored(t, rig.Exam{Vehicle: vehicle, Start: Start.Add(time.Duration(-i) * time.Hour), Seed: uint64(i), Score: new(90)})
	}
	for query, want := range map[string]string{
		"": "02 1 01", "vehicle=1": "1", "order=driven": "01 1 02", "q=0016": "01 1 02", "vehicle=2": "02", "vehicle=1&order=driven": "01 1",
	} {
		var found []string
		for _, s := range decode[exam.Page](t, f.get(t, api+"/sessions?"+query, asAuditor).is(t, "200")).Sessions {
			found = append(found, s.Vehicle)
		}
		Equal(t, query, strings.Join(found, " "), want)
	}
	zipped := f.get(t, api+"/archive.zip?vehicle=2&q="+First.CandidateID, asAuditor).is(t, "200")
	Equal(t, "tracks in the ZIP", len(entriesOf(zipped)), 3)
	Equal(t, "audit", f.lastAudit(t), "auditor download zip q="+exam.MaskID(First.CandidateID)+"&vehicle=2")
	f.get(t, api+"/archive.zip?q=欧阳示例&name=示例", asAuditor).is(t, "200")
	Equal(t, "audit", f.lastAudit(t), "auditor download zip q=***")
}
