package archive_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/internal/testkit/rig"
)

func TestTheStartFindsABadPageThatTheNextExamWouldMeet(t *testing.T) {
	t.Parallel()
	for _, table := range []string{"audit", "marks", "summaries", "links", "revisions", "seals", "signed_marks", "holdings"} {
		t.Run(table, func(t *testing.T) {
			a := newArchive(t)
			rig.Settled(t, a, scored)
			a = rig.Restart(t, a, func() {
				database.SpoilLast(t, a.Data.Database(), table)
				database.Enlarge(t, a.Data.Database())
			})
			Contains(t, rig.AlarmKinds(a), "database_damaged")
			rig.Settled(t, a, second)
			Equal(t, "exams", stems(t, a), []string{"2 scored 80 10", "1 scored 90 10"})
			Equal(t, "problems", problems(a.Data.Exports()), nil)
		})
	}
}

// goesBadLater returns an archive with one exam, whose start has not seen the bad page.
func goesBadLater(t *testing.T, name string) *archive.Archive {
	a := newArchive(t)
	rig.Settled(t, a, scored)
	OK(t, a.DB.Close())
	database.SpoilLast(t, a.Data.Database(), name)
	database.Enlarge(t, a.Data.Database())
	return rig.ArchiveIn(t, a.Data, a.Config)
}

func TestABadPageThatKeepsANewExamFromItsSealAsksForARestartWhichMendsIt(t *testing.T) {
	t.Parallel()
	a := goesBadLater(t, "sqlite_autoindex_revisions_2")
	s := rig.Stored(t, a, rig.Exam{Candidate: Second, Seed: 2})
	stop := rig.Run(t, a.Run)
	Eventually(t, "there is an alarm", func() bool { return notice(a, "restart_needed") != "" })
	stop()

	a = rig.Restart(t, a, func() {})
	revise(t, a, s.ID, new(80))
	Equal(t, "exams", stems(t, a), []string{"2 scored 80 10", "1 scored 90 10"})
	Equal(t, "the alarm afterwards", notice(a, "restart_needed"), "")
}

func TestAnExamWhoseRowAloneIsDeletedComesBackWithItsRawBytes(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := revise(t, a, rig.Settled(t, a, scored).ID, new(70))
	record := Must(a.DB.Record(t.Context(), s.ID))
	rig.Settled(t, a, second)
	tamper(t, a, "DELETE FROM sessions WHERE key = 1") // the sqlite3 command leaves foreign keys off
	rig.Run(t, a.Run)
	Eventually(t, "there is an alarm", func() bool { return rig.AlarmKinds(a) == "database_behind" })
	Equal(t, "record", Must(a.DB.Record(t.Context(), s.ID)), record)
	Equal(t, "check", check(t, a, s.ID), "matches")
}

func TestAnExportHasTheFilesOfExamsThatTheDatabaseCannotGive(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]func(*archive.Archive){
		"a deleted row": func(a *archive.Archive) { tamper(t, a, "DELETE FROM sessions") },
		"sessions":      func(a *archive.Archive) { database.SpoilLast(t, a.Data.Database(), "sessions") },
		"marks":         func(a *archive.Archive) { database.SpoilLast(t, a.Data.Database(), "marks") },
	} {
		a, dir := newArchive(t), QuickDir(t)
		rig.Settled(t, a, scored)
		OK(t, a.DB.Close())
		damage(a)
		db, release, err := a.Data.OpenToRead(t.Context())
		OK(t, err)
		_, err = archive.ToRead(t.Context(), db, a.Data, a.Config, false).WriteFolder(t.Context(), dir, exam.Filter{})
		OK(t, release())
		named, _ := errors.AsType[archive.Incomplete](err)
		Contains(t, fmt.Sprint(name, named), "0260105000001")
		Equal(t, name+": files", slices.Sorted(maps.Keys(contents(dir))), pairs(day+stem+"90"))
	}
}

func TestASealedExamThatIsEditedToRunAgainIsNotResumed(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	a = rig.Restart(t, a, func() { tamper(t, a, "UPDATE sessions SET state = 'recording'") })
	Equal(t, "running", Must(a.DB.Running(t.Context())), nil)
	Equal(t, "alarms", rig.AlarmKinds(a), "exam_damaged")
	Equal(t, "its stop", Must(a.DB.Session(t.Context(), s.ID)).StoppedAt, s.StoppedAt)
}

func TestALostFileRaisesAnAlarmOnce(t *testing.T) {
	t.Parallel()
	for _, file := range []func(datadir.Dir) string{
		datadir.Dir.Vehicles, datadir.Dir.FleetCertificate, func(d datadir.Dir) string { return string(d.Accounts()) },
	} {
		a := newArchive(t)
		a = rig.Restart(t, a, func() { put(t, file(a.Data), "{}") })
		Equal(t, "alarms with the file", rig.AlarmKinds(a), "")
		a = rig.Restart(t, a, func() { remove(t, file(a.Data)) })
		Contains(t, notice(a, "file_lost"), "is missing", "examtrack restore")
		OK(t, a.SeeAlarms(t.Context(), a.Alarms()[0].ID, exam.AuditEntry{}))
		Equal(t, "alarms once it is seen", rig.AlarmKinds(rig.Restart(t, a, func() {})), "")
	}
}

func TestALostDatabaseIsNoticedByItsExportsAlone(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	a = rig.Restart(t, a, func() { remove(t, a.Data.Database(), a.Data.Key(), a.Data.PublicKeys(), a.Data.ChainEnd()) })
	Contains(t, rig.AlarmKinds(a), "database_lost")
}
