package archive_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func move(t *testing.T, a *archive.Archive, id uuid.UUID, to exam.Candidate) exam.Session {
	return Must(a.Move(t.Context(), id, to, "li", Start.Add(time.Minute)))
}

func TestAStoppedExamIsMovedAndThatIsSealed(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 2, Score: new(60)})
	s := move(t, a, rig.Settled(t, a, rig.Exam{}).ID, Second)
	Equal(t, "candidate, attempt and findings", fmt.Sprint(s.Candidate, s.Attempt, s.Findings), fmt.Sprint(Second, 2, 1))
	Equal(t, "check", check(t, a, s.ID), "signed")
	const trace = "9999**********0016 0260105000001 → 9999**********0028 0260105000002"
	Equal(t, "audit", newestAudit(t, a, "move").Detail, trace)
	Contains(t, fmt.Sprint(Must(a.DB.Events(t.Context(), s.ID))), First.CandidateID)

	revise(t, a, s.ID, new(90))
	sealed := statement(a, Must(a.DB.Revisions(t.Context(), s.ID))[0].Path)
	Contains(t, sealed.Record().Summary.Report.FindingsOf(exam.CandidateChanged)[0].Message, "li", trace)
	Equal(t, "problems", problems(a.Data.Exports()), nil)
	_, err := a.Move(t.Context(), s.ID, First, "li", Start)
	Equal(t, "a move after the score", exam.CodeOf(err), exam.Conflict)
}

func TestAMoveNeverSignsAnEdit(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, rig.Exam{})
	tamper(t, a, "UPDATE summaries SET report = json_set(report, '$.distance_m', 640)")
	_, err := a.Move(t.Context(), s.ID, Second, "li", Start)
	Contains(t, fmt.Sprint(err), "no longer matches")
}

func TestBothSidesEndUpWithAMoveWhateverArrivesFirst(t *testing.T) {
	t.Parallel()
	third := First
	third.Serial = "0260105000003"
	for name, c := range map[string]struct {
		original, restored func(*testing.T, *archive.Archive, uuid.UUID)
		want               []string
		alarms             string
	}{
		"the other has not heard of it": {
			restored: func(*testing.T, *archive.Archive, uuid.UUID) {},
			want:     []string{"0260105000002 stopped"},
		},
		"it has been scored since": {
			original: func(t *testing.T, a *archive.Archive, id uuid.UUID) { revise(t, a, id, new(90)) },
			restored: func(*testing.T, *archive.Archive, uuid.UUID) {},
			want:     []string{"0260105000002 scored"},
		},
		"a restored car has scored it for the first candidate": {
			restored: func(t *testing.T, a *archive.Archive, id uuid.UUID) { revise(t, a, id, new(90)) },
			want:     []string{"0260105000001 scored", "0260105000002 stopped"}, alarms: "twin_exam",
		},
		"a restored car has moved it to a third": {
			restored: func(t *testing.T, a *archive.Archive, id uuid.UUID) { move(t, a, id, third) },
			want:     []string{"0260105000002 stopped", "0260105000003 stopped"}, alarms: "twin_exam",
		},
	} {
		t.Run(name, func(t *testing.T) {
			original := newArchive(t)
			id := rig.Settled(t, original, rig.Exam{}).ID
			restored := rig.FromBackup(t, rig.Backup(t, original), archive.Config{})
			move(t, original, id, Second)
			if c.original != nil {
				c.original(t, original, id)
			}
			c.restored(t, restored, id)
			inBothOrders(t, original, restored, id, func(centre *archive.Archive) {
				var got []string
				for _, s := range Must(centre.DB.Sessions(t.Context(), exam.Filter{})).Sessions {
					got = append(got, fmt.Sprint(s.Serial, " ", s.State))
					Equal(t, "it is bad", Must(centre.Check(t.Context(), s, archive.TheRawBytesToo)).Bad(), false)
				}
				Equal(t, "exams", slices.Sorted(slices.Values(got)), c.want)
				Equal(t, "alarms", rig.AlarmKinds(centre), c.alarms)
			})
		})
	}
}

func runningExam(t *testing.T, a *archive.Archive) (id uuid.UUID, moveAndGoOn func(last exam.Batch)) {
	points := Assemble(scored.Stream())
	id = Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start})).ID
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: id, Points: points[:4]}))
	return id, func(last exam.Batch) {
		last.Session, last.Points, last.MovedTo, last.Attempt = id, points[4:], &Second, 1
		last.Events = []exam.Event{exam.Moved(First, Second, "li", Start)}
		Must(a.DB.Append(t.Context(), &last))
		Must(a.Settle(t.Context(), id))
	}
}

func TestARestoreKeepsTheMoveOfARunningExam(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	id, moveAndGoOn := runningExam(t, a)
	backup := rig.Backup(t, a)
	moveAndGoOn(exam.Batch{})
	a = rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), backup, a.Data, a.Config)) })
	Equal(t, "candidate", Must(a.DB.Session(t.Context(), id)).Candidate, Second)
}

func TestALostLogFindsTheSealsOfAnExamUnderItsNewName(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	_, moveAndGoOn := runningExam(t, a)
	undo := fallBack(t, a)
	moveAndGoOn(exam.Batch{StoppedAt: Start.Add(2 * time.Second), Score: new(90)})
	a = rig.Restart(t, a, undo)
	Equal(t, "exams", stems(t, a), []string{"2 scored 90 10"})
}

func TestALostLogMovesAStoppedExamAgainAndKeepsItsRawBytes(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	id := rig.Settled(t, a, rig.Exam{}).ID
	undo := fallBack(t, a)
	move(t, a, id, Second)
	OK(t, a.DB.AddMark(t.Context(), id, deduction))
	revise(t, a, id, new(90))
	a = rig.Restart(t, a, undo)
	Equal(t, "exams", stems(t, a), []string{"2 scored 90 10"})
	Equal(t, "check", Must(a.Check(t.Context(), Must(a.DB.Session(t.Context(), id)), archive.TheRawBytesToo)), archive.Check{State: archive.Matches, Differs: []seal.Part{}})
	Equal(t, "its stop is signed, as a centre asks", seal.StopHolds(a.OwnKeys(), Must(a.DB.Record(t.Context(), id))), true)
	Equal(t, "alarms", rig.AlarmKinds(a), "database_behind")
}

func TestCatchingUpWithAMoveNeverSignsAnEdit(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	id := rig.Settled(t, a, rig.Exam{}).ID
	undo := fallBack(t, a)
	move(t, a, id, Second)
	tamper(t, a, "UPDATE summaries SET report = json_set(report, '$.distance_m', 640)")
	revise(t, a, id, new(90))
	a = rig.Restart(t, a, undo)
	Equal(t, "check", check(t, a, id), "differs [stop]")
}
