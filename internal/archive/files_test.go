package archive_test

import (
	"os"
	"testing"
	"time"

	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestTheFolderIsTheLocalDayOfTheStart(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	midnight := time.Date(2026, time.January, 6, 0, 0, 0, 0, rig.China)
	rig.Settled(t, a, rig.Exam{Start: midnight.Add(-time.Second), Score: new(70)})
	rig.Settled(t, a, rig.Exam{Start: midnight, Score: new(80)})
	Equal(t, "files", exported(a), pairs(day+stem+"70", "2026-01-06/"+stem+"80"))
}

func TestARetakeWithTheSameNameGoesInItsAttemptsFolder(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	rig.Settled(t, a, rig.Exam{Score: new(70)})
	OK(t, os.RemoveAll(a.Data.Exports())) // the database still knows that the name is taken
	rig.Settled(t, a, scored)
	Equal(t, "files", exported(a), pairs(day+"attempt-3/"+stem+"90"))
}

func TestAStrangersFileIsNeverOverwritten(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	strangers := []string{day + stem + "90.txt", day + "attempt-1/" + stem + "90.seal"}
	for _, name := range strangers {
		put(t, inExports(a, name), "a stranger's")
	}
	rig.Settled(t, a, scored)
	Equal(t, "files", exported(a), append(strangers, pairs(day+"attempt-2/"+stem+"90")...))
	for _, name := range strangers {
		Equal(t, name, contents(a.Data.Exports())[name], "a stranger's")
	}
}

func TestAChangedFileIsLeftForVerifyToFind(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	put(t, inExports(a, day+stem+"90.txt"), "edited")
	revise(t, a, s.ID, new(80))
	Equal(t, "files", exported(a), pairs(day+stem+"80", day+stem+"90"))
	Equal(t, "problems", problems(a.Data.Exports()), []string{"changed or cut: its SHA-256 is not the sealed one"})
}
