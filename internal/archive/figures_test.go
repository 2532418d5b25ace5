package archive_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/internal/testkit/rig"
	"examtrack/storage"
)

func TestAnExamOfAnOlderReleaseGetsItsFiguresInTheBackground(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	cancelled := revise(t, a, rig.Settled(t, a, rig.Exam{Epochs: 60}).ID, nil)
	tamper(t, a, "DELETE FROM figures")
	unread := func() int { return Must(a.Catalogue.Overview(t.Context(), time.Time{}, time.Time{})).Unread }
	Equal(t, "unread", unread(), 1)

	running := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	rig.Run(t, a.Run)
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: running.ID, StoppedAt: Start}))
	Eventually(t, "the tracks are read", func() bool { return unread() == 0 })
	Equal(t, "flag", Must(a.Catalogue.Flags(t.Context(), cancelled.ID))[0].Kind, review.Cancelled)
}

func TestFiguresThatCannotBeStoredDoNotFailAnExam(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	tamper(t, a, "CREATE TRIGGER refuse BEFORE INSERT ON figures BEGIN SELECT raise(ABORT, 'no room'); END")
	rig.Settled(t, a, rig.Exam{Score: new(90)})
	Equal(t, "files", len(exported(a)), 2)
}

func TestABadPageUnderTheFiguresSaysNothingOfAnExam(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, rig.Exam{Score: new(90)})
	revise(t, a, s.ID, new(80))
	OK(t, a.DB.Close())
	database.SpoilLast(t, a.Data.Database(), "figures")
	db := Must(storage.OpenReadOnly(t.Context(), a.Data.Database()))
	defer db.Close()
	row := Must(archive.ToRead(t.Context(), db, a.Data, a.Config, false).Catalogue.Search(t.Context(), catalogue.Query{})).Sessions[0]
	Equal(t, "unreadable, and its flag", fmt.Sprint(row.Unreadable, " ", row.Flags[0].Kind), "false corrected")
}
