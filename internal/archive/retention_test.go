package archive_test

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

const period = 30 * 24 * time.Hour

// removeExpired makes one pass, at the first moment when an exam from Start has expired.
func removeExpired(t *testing.T, a *archive.Archive) int {
	cutoff := Start.Add(time.Millisecond)
	return Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: cutoff}, cutoff.Add(period)))
}

func stored(t *testing.T, a *archive.Archive) []exam.Session {
	return Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions
}

func TestAnExpiredExamGoesWholeAndTheChainStaysWhole(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	old := rig.Settled(t, a, scored)
	kept := rig.Settled(t, a, rig.Exam{Candidate: Second, Start: Start.Add(24 * time.Hour), Score: new(80)})
	for _, score := range []*int{new(70), new(90), nil} { // the second of these goes in an attempt's folder
		revise(t, a, old.ID, score)
	}
	Equal(t, "removed", removeExpired(t, a), 1)
	Equal(t, "removed by the next pass", removeExpired(t, a), 0)

	Equal(t, "sessions", stored(t, a), []exam.Session{kept})
	Equal(t, "folders", Must(fs.Glob(os.DirFS(a.Data.Exports()), "*")), []string{"2026-01-06", "removals"})
	Equal(t, "the ID is in a file", strings.Contains(fmt.Sprint(contents(a.Data.Exports())), First.CandidateID), false)
	Equal(t, "audit", newestAudit(t, a, "remove"), exam.AuditEntry{At: Start.Add(period + time.Millisecond), Actor: "(retention)", Action: "remove", Session: old.ID.String()})
	revise(t, a, kept.ID, new(100))
	Equal(t, "problems", problems(a.Data.Exports()), nil)

	whole, part := t.TempDir(), t.TempDir()
	Must(a.WriteFolder(t.Context(), whole, exam.Filter{}))
	Equal(t, "problems of a whole export", problems(whole), nil)
	Equal(t, "a filtered export has no removals", Must(a.WriteFolder(t.Context(), part, exam.Filter{Vehicle: "01"})), 4)
}

func TestACarKeepsWhatTheCentreDoesNotHave(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.SafeToRemove = func() bool { return true }
	rig.Settled(t, a, scored)
	Equal(t, "removed before delivery", removeExpired(t, a), 0)
	Equal(t, "files", exported(a), pairs(day+stem+"90"))
	OK(t, a.DB.MarkSent(t.Context(), Must(a.DB.Outbox(t.Context(), 1))[0], true))
	Equal(t, "removed after it", removeExpired(t, a), 1)
}
