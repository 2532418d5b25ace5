package web

import (
	"html"
	"strings"
	"testing"
	"time"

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
