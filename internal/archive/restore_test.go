package archive_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestARestoreKeepsWhatTheFolderStillHasOfLaterExams(t *testing.T) {
	t.Parallel()
	all := []string{"2 stopped unscored 10", "2 scored 80 10", "1 scored 100 10"}
	for name, c := range map[string]struct {
		damage func(*testing.T, datadir.Dir)
		exams  []string
		newKey bool
	}{
		"over a folder that is whole": {func(*testing.T, datadir.Dir) {}, all, false},
		"over a damaged database":     {func(t *testing.T, d datadir.Dir) { put(t, d.Database(), "garbage") }, all[1:], false},
		"over a lost key":             {func(t *testing.T, d datadir.Dir) { remove(t, d.Key()) }, all, true},
		"over the key alone":          {func(t *testing.T, d datadir.Dir) { remove(t, d.Database(), d.Exports(), d.ChainEnd()) }, []string{"1 scored 90 10"}, true},
		"on a new disk":               {func(t *testing.T, d datadir.Dir) { remove(t, string(d)) }, []string{"1 scored 90 10"}, true},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			first := rig.Settled(t, a, scored)
			backup, key := rig.Backup(t, a), a.Key.Signer()
			asTaken := contents(string(backup))
			revise(t, a, first.ID, new(100))
			rig.Settled(t, a, second)
			rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 3})

			a = rig.Restart(t, a, func() {
				c.damage(t, a.Data)
				done := Must(archive.Restore(t.Context(), backup, a.Data, a.Config))
				Equal(t, "what it says", []any{done.Exams, done.Later, done.NewKey}, []any{len(c.exams), len(c.exams) - 1, c.newKey})
			})
			Equal(t, "exams", stems(t, a), c.exams)
			Equal(t, "a new key", a.Key.Signer() != key, c.newKey)
			Contains(t, rig.AlarmKinds(a), "restored")
			rig.Settled(t, a, rig.Exam{Score: new(50)})
			Equal(t, "problems", problems(a.Data.Exports()), nil)
			Equal(t, "the backup", contents(string(backup)), asTaken)
		})
	}
}

func TestARestoreUndoesAnEditAndErasesNothing(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s, backup := rig.Settled(t, a, scored), rig.Backup(t, a)
	tamper(t, a, "UPDATE sessions SET score = 100; UPDATE revisions SET score = 100")
	a = rig.Restart(t, a, func() {
		edited := Must(os.ReadFile(a.Data.Database()))
		replaced := Must(archive.Restore(t.Context(), backup, a.Data, a.Config)).Replaced
		Equal(t, "what was replaced", Must(os.ReadFile(replaced.Database())), edited)
	})
	Equal(t, "check", check(t, a, s.ID), "matches")
}

func TestARestoreTakesAccountsFromTheBackupOnlyForAnotherFolder(t *testing.T) {
	t.Parallel()
	original, fresh := newArchive(t), newArchive(t)
	put(t, string(original.Data.Accounts()), `["then"]`)
	backup := rig.Backup(t, original)
	for a, want := range map[*archive.Archive]string{original: `["now"]`, fresh: `["then"]`} {
		put(t, string(a.Data.Accounts()), `["now"]`)
		restored := rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), backup, a.Data, a.Config)) })
		Equal(t, "accounts", string(Must(os.ReadFile(string(a.Data.Accounts())))), want)
		Equal(t, "the oldest key", restored.OwnKeys()[0], original.Key.Signer())
	}
}

func TestAWrongRestoreSaysWhyAndChangesNothing(t *testing.T) {
	t.Parallel()
	a, other := newArchive(t), newArchive(t)
	rig.Settled(t, a, scored)
	rig.Settled(t, other, rig.Exam{Vehicle: "02"})
	own, others, garbage := rig.Backup(t, a), rig.Backup(t, other), datadir.Dir(t.TempDir())
	put(t, garbage.Database(), "garbage")
	refused := func(backup datadir.Dir, want string) {
		t.Helper()
		_, err := archive.Restore(t.Context(), backup, a.Data, a.Config)
		Contains(t, fmt.Sprint(err), want)
		Equal(t, "replaced", Must(filepath.Glob(filepath.Join(string(a.Data), "replaced-*"))), nil)
	}
	refused(datadir.Dir(t.TempDir()), "there is no database in")
	refused(garbage, "the backup cannot be used")
	refused(others, "the backup is of vehicle 02")
	refused(a.Data, "the same folder")
	unlock := Must(a.Data.Lock())
	refused(own, "in use by another examtrack")
	OK(t, unlock())
	Equal(t, "exams", len(Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions), 1)
}

func TestADatabaseThatWasSetAsideCanBeRestored(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	put(t, a.Data.Vehicles(), "{}") // as at a centre
	s, key := rig.Settled(t, a, scored), a.Key.Signer()
	var aside string
	a = rig.Restart(t, a, func() { aside = Must(a.Data.MoveAside(a.Data.Database())) })
	rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 2})
	a = rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), datadir.Dir(aside), a.Data, a.Config)) })
	Equal(t, "exams", stems(t, a), []string{"2 stopped unscored 10", "1 scored 90 10"})
	Equal(t, "the raw bytes are lost, or the key is new", Must(a.DB.Summary(t.Context(), s.ID)).Rebuilt || a.Key.Signer() != key, false)
}
