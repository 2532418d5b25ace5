package storage_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/storage"
)

func TestABadPageOfTheAuditLogOrTheScoresCostsNoPointAndNoStop(t *testing.T) {
	t.Parallel()
	for _, table := range []string{"audit", "revisions"} {
		path := database.Empty(t, filepath.Join(QuickDir(t), "examtrack.db"))
		database.Enlarge(t, path)
		db := Must(storage.Open(t.Context(), path))
		s := Must(db.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
		database.SpoilLast(t, path, table)

		points := Must(db.Append(t.Context(), &exam.Batch{
			Session: s.ID, Points: Assemble(Epochs(Receiver(sim.Config{}), 0, 5)), StoppedAt: Start, Score: new(90),
			Events: []exam.Event{{Kind: exam.EventStart, At: Start}, {Kind: exam.EventStop, At: Start}},
		}))
		Equal(t, table+": points", points, 5)
		Equal(t, table+": state", Must(db.Session(t.Context(), s.ID)).State, exam.Stopped)
		Equal(t, table+": the next start is told", Must(filepath.Glob(path+storage.DamageSuffix)) != nil, true)
		OK(t, db.Close())
	}
}

func TestALogWithoutItsIndexIsReadWhereNoneCanBeMade(t *testing.T) {
	t.Parallel()
	live, copied := database.Empty(t, filepath.Join(QuickDir(t), "examtrack.db")), filepath.Join(QuickDir(t), "examtrack.db")
	db := Must(storage.Open(t.Context(), live))
	defer db.Close()
	OK(t, db.SetSite(t.Context(), "only in the log"))
	for _, ending := range []string{"", "-wal"} {
		OK(t, os.WriteFile(copied+ending, Must(os.ReadFile(live+ending)), 0o400))
	}
	OK(t, os.Symlink(filepath.Join("nowhere", "index"), copied+"-shm")) // as on a read-only disk, even for root

	read := Must(storage.OpenReadOnly(t.Context(), copied))
	defer read.Close()
	Equal(t, "site", Must(read.Site(t.Context())), "only in the log")
	OK(t, storage.Copy(t.Context(), copied, filepath.Join(QuickDir(t), "copy.db")))
}
