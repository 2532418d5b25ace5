package archive_test

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/internal/testkit/rig"
)

func TestADatabaseThatIsBehindItsSealsCatchesUp(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	corrected, waiting := rig.Settled(t, a, scored), rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 2})
	undo := fallBack(t, a)
	revise(t, a, corrected.ID, new(80))
	OK(t, a.DB.AddMark(t.Context(), waiting.ID, deduction))
	revise(t, a, waiting.ID, new(60))
	later := rig.Settled(t, a, rig.Exam{Seed: 3, Epochs: 20, Score: new(70)})
	revise(t, a, later.ID, nil)
	before, files := stems(t, a), contents(a.Data.Exports())

	a = rig.Restart(t, a, undo)
	Equal(t, "exams", stems(t, a), before)
	Equal(t, "alarms", rig.AlarmKinds(a), "database_behind")
	Equal(t, "the sealed marks", Must(a.DB.Marks(t.Context(), waiting.ID)), []exam.Mark{deduction})
	for _, id := range []uuid.UUID{corrected.ID, waiting.ID, later.ID} {
		Equal(t, "check", check(t, a, id), "matches")
	}
	Equal(t, "only the last is rebuilt", []bool{Must(a.DB.Summary(t.Context(), waiting.ID)).Rebuilt, Must(a.DB.Summary(t.Context(), later.ID)).Rebuilt}, []bool{false, true})
	remove(t, a.Data.Exports())
	Must(a.WriteFolder(t.Context(), a.Data.Exports(), exam.Filter{}))
	Equal(t, "files written again", contents(a.Data.Exports()), files)
}

func TestAScoredExamTakesNoSecondScoreAndTheChainDoesNotFork(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, rig.Exam{})
	undo := fallBack(t, a)
	revise(t, a, s.ID, new(90))
	// Without the note, nothing but the files shows that the database is behind, and no background pass has run.
	a = rig.Restart(t, a, func() { undo(); remove(t, a.Data.ChainEnd()) })
	Equal(t, "exams", stems(t, a), []string{"1 stopped unscored 10"})

	rig.Settled(t, a, second)
	_, err := a.Revise(t.Context(), s.ID, exam.Revision{Score: new(60), Actor: "operator", At: Start})
	Contains(t, fmt.Sprint(err), "required to change the score from 90")
	Equal(t, "problems", problems(a.Data.Exports()), nil)
}

func TestAnExamThatTheDatabaseStillHasRunningIsNotResumed(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	points := Assemble(scored.Stream())
	s := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: points[:4]}))
	undo := fallBack(t, a)
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: points[4:], StoppedAt: Start.Add(2 * time.Second), Score: new(90)}))
	Must(a.Settle(t.Context(), s.ID))

	a = rig.Restart(t, a, undo)
	Equal(t, "running", Must(a.DB.Running(t.Context())), nil)
	Equal(t, "exams", stems(t, a), []string{"1 scored 90 10"})
	Equal(t, "check", check(t, a, s.ID), "matches")
	Equal(t, "alarms", rig.AlarmKinds(a), "database_behind")
}

func TestALostDatabaseIsRebuiltFromTheFiles(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, rig.Exam{Start: Start.AddDate(-1, 0, 0), Score: new(50)})
	Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start.AddDate(0, -1, 0)}, Start))
	s := rig.Settled(t, a, scored)
	rig.Settled(t, a, second)
	trackless := rig.Settled(t, a, rig.Exam{Seed: 4})
	revise(t, a, trackless.ID, nil)

	a = rig.Restart(t, a, func() { remove(t, a.Data.Database()) })
	Equal(t, "alarms", rig.AlarmKinds(a), "database_lost database_behind")
	Equal(t, "exams, in their order", stems(t, a), []string{"1 void unscored 0", "2 scored 80 10", "1 scored 90 10"})
	Equal(t, "an exam that never had a track file", check(t, a, trackless.ID), "unreadable")
	revise(t, a, s.ID, new(100))
	again := QuickDir(t)
	Must(a.WriteFolder(t.Context(), again, exam.Filter{}))
	Contains(t, notice(a, "exam_damaged"), trackless.ID.String(), "its points are lost")
	Equal(t, "problems of the whole chain", problems(again), nil)
}

func TestNothingIsTakenFromASealThatIsDamagedOrAStrangers(t *testing.T) {
	t.Parallel()
	a, stranger := newArchive(t), newArchive(t)
	rig.Settled(t, stranger, scored)
	OK(t, os.CopyFS(a.Data.Exports(), os.DirFS(stranger.Data.Exports())))
	put(t, inExports(a, "2026-01-06/"+stem+"80.seal"), "cut")
	rig.Run(t, a.Run)
	Eventually(t, "both are named", func() bool { return rig.AlarmKinds(a) == "stray_seal stray_seal" })
	Contains(t, a.Alarms()[1].Message, "9999**********0016", "cannot be read")
	Equal(t, "exams", stems(t, a), nil)
}

func TestASmallDamagedDatabaseKeepsItsOtherExams(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 2})
	bad := rig.Settled(t, a, long)
	OK(t, a.DB.SetSite(t.Context(), "{}"))
	a = rig.Restart(t, a, func() { database.SpoilPage(t, a.Data.Database(), middleOf(long)) })
	Equal(t, "alarms", rig.AlarmKinds(a), "database_damaged database_behind")
	Equal(t, "exams", stems(t, a), []string{"1 scored 90 200", "2 stopped unscored 10"})
	Equal(t, "the bad one, from its file", check(t, a, bad.ID), "matches")
	Equal(t, "site", Must(a.DB.Site(t.Context())), "{}")
	Equal(t, "the earlier audit log", newestAudit(t, a, "score").Actor, "tester")
	Equal(t, "keys", len(a.OwnKeys()), 1)
}
