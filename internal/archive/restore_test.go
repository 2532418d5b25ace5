package archive_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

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
	refused(datadir.Dir(t.TempDir()), "name the folder that 'examtrack backup' made")
	refused(garbage, "the backup cannot be used")
	refused(others, "the backup is of vehicle 02")
	refused(a.Data, "the same folder")
	unlock := Must(a.Data.Lock())
	refused(own, "in use by another examtrack")
	OK(t, unlock())
	Equal(t, "exams", len(Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions), 1)

	_, err := archive.Restore(t.Context(), a.Data, own, a.Config)
	Contains(t, fmt.Sprint(err), "swapped")
	OK(t, a.DB.Close())
	remove(t, a.Data.Database())
	refused(others, "the backup is of vehicle 02") // the seals still say whose folder it is
}

func TestADatabaseThatWasSetAsideAndNotCopiedIsReadAtTheNextStart(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 2})
	a = rig.Restart(t, a, func() { Must(a.Data.MoveAside(a.Data.Database())) })
	Equal(t, "exams", stems(t, a), []string{"2 stopped unscored 10", "1 scored 90 10"})
	Equal(t, "the raw bytes are lost", Must(a.DB.Summary(t.Context(), s.ID)).Rebuilt, false)
}

func TestARestoreKeepsWhatAPowerCutHasLeftUnfinished(t *testing.T) {
	t.Parallel()
	for name, restore := range map[string]func(*testing.T, *archive.Archive, datadir.Dir){
		"in one go": func(t *testing.T, a *archive.Archive, backup datadir.Dir) {
			Equal(t, "what is left", Must(archive.Restore(t.Context(), backup, a.Data, a.Config)).Left, nil)
		},
		"cut short itself, and finished at the next start": func(t *testing.T, a *archive.Archive, backup datadir.Dir) {
			Must(a.Data.Restore(t.Context(), backup, true))
		},
	} {
		t.Run(name, func(t *testing.T) {
			a, raw := newArchive(t), second.Stream()
			voided := rig.Settled(t, a, scored)
			running := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
			Must(a.DB.Append(t.Context(), &exam.Batch{Session: running.ID, Points: Assemble(raw)[:3], Raw: raw[:100]}))
			backup := rig.Backup(t, a)
			Must(a.DB.Append(t.Context(), &exam.Batch{Session: running.ID, Points: Assemble(raw)[3:], Raw: raw[100:], RawStart: 100, Marks: []exam.Mark{deduction}}))
			OK(t, a.DB.Revise(t.Context(), voided.ID, exam.Revision{Reason: "a stand-in drove", At: Start}))
			OK(t, a.DB.Audit(t.Context(), exam.AuditEntry{At: Start, Actor: "wang", Action: "download"}))

			a = rig.Restart(t, a, func() { restore(t, a, backup) })
			Equal(t, "exams", stems(t, a), []string{"2 recording unscored 10", "1 void 90 10"})
			var stored bytes.Buffer
			OK(t, a.DB.WriteRaw(t.Context(), &stored, running.ID))
			Equal(t, "raw bytes", stored.Bytes(), raw)
			Equal(t, "marks", Must(a.DB.Marks(t.Context(), running.ID)), []exam.Mark{deduction})
			Equal(t, "the audit log since", newestAudit(t, a, "download").Actor, "wang")
			Equal(t, "unread", a.Data.Unread(), nil)
		})
	}
}

func TestARestoreNamesAnExamThatItCannotTake(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	backup := rig.Backup(t, a)
	unsettled, edited := rig.Stored(t, a, scored), rig.Settled(t, a, rig.Exam{Candidate: Second})
	tamper(t, a, "DELETE FROM points WHERE session = 2 AND seq = 3")
	a = rig.Restart(t, a, func() {
		Contains(t, fmt.Sprint(Must(archive.Restore(t.Context(), backup, a.Data, a.Config)).Left), edited.ID.String(), "is only in")
	})
	Equal(t, "the one that had only just stopped", check(t, a, unsettled.ID), "matches")
	Contains(t, rig.AlarmKinds(a), "exam_damaged")
}

func TestACentreThatHasLostItsListOfCarsIsRestored(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	put(t, a.Data.Vehicles(), "{}")
	backup := rig.Backup(t, a)
	a = rig.Restart(t, a, func() {
		remove(t, a.Data.Vehicles())
		Must(archive.Restore(t.Context(), backup, a.Data, a.Config))
	})
	Equal(t, "the list", contents(string(a.Data))["vehicles.json"], "{}")
}

func TestARestoreKeepsTheNewerRosterAndSite(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	OK(t, a.DB.AddToRoster(t.Context(), "2026-01-04", []exam.Candidate{First}))
	backup := rig.Backup(t, a)
	OK(t, a.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{Second}))
	OK(t, a.DB.SetSite(t.Context(), "{}"))
	a = rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), backup, a.Data, a.Config)) })
	Equal(t, "roster", Must(a.DB.Roster(t.Context(), rig.China)), []exam.RosterEntry{{Candidate: Second, Day: "2026-01-05"}})
	Equal(t, "site", Must(a.DB.Site(t.Context())), "{}")
}

func TestAStartClearsWhatAKilledRestoreHasStaged(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	staged := filepath.Join(string(a.Data), ".restore-1", "examtrack.db")
	rig.Restart(t, a, func() { put(t, staged, "personal data") })
	Equal(t, "what is staged", Must(filepath.Glob(staged)), nil)
}
