// Package rig builds real archives and cars, inside the test's process. Only tests import it.
package rig

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/storage"
)

// China is the zone in which Start is 09:30.
var China = time.FixedZone("CST", 8*3600)

// Archive opens an archive in a new folder. Its zone is China and its log is discarded, unless config says otherwise.
func Archive(t testing.TB, config archive.Config) *archive.Archive {
	t.Helper()
	data := datadir.Dir(QuickDir(t))
	database.Empty(t, data.Database())
	return ArchiveIn(t, data, config)
}

// ArchiveIn is [Archive] in a given folder.
func ArchiveIn(t testing.TB, data datadir.Dir, config archive.Config) *archive.Archive {
	t.Helper()
	config.Zone = cmp.Or(config.Zone, China)
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	db := Must(data.Open(t.Context()))
	t.Cleanup(func() { OK(t, db.Close()) })
	return Must(archive.New(t.Context(), db, data, config))
}

// Exam describes a drive at 5 Hz. The zero value is two seconds by First in vehicle 01 from Start, with no score.
type Exam struct {
	Candidate exam.Candidate
	Vehicle   string
	Start     time.Time
	Seed      uint64 // exams with the same seed have the same positions
	Epochs    int
	Score     *int
}

// Stream returns what the receiver sends during the exam.
func (e Exam) Stream() []byte {
	return Epochs(Receiver(sim.Config{Seed: e.Seed, Start: e.Start}), 0, cmp.Or(e.Epochs, 10))
}

// Stored puts a stopped exam in the database, as a recorder does, and leaves it unsettled.
func Stored(t testing.TB, a *archive.Archive, e Exam) exam.Session {
	t.Helper()
	raw := e.Stream()
	points := Assemble(raw)
	s := Must(a.DB.Create(t.Context(), exam.Session{
		ID: uuid.New(), Candidate: cmp.Or(e.Candidate, First), Vehicle: cmp.Or(e.Vehicle, "01"),
		Origin: exam.FromReceiver, StartedAt: points[0].Time.Value.UTC,
	}))
	Must(a.DB.Append(t.Context(), &exam.Batch{
		Session: s.ID, Points: points, Raw: raw, StoppedAt: points[len(points)-1].Time.Value.UTC, Score: e.Score, ScoredBy: "tester",
	}))
	return Must(a.DB.Session(t.Context(), s.ID))
}

// Settled is [Stored] with the exam's summary, seal and files written.
func Settled(t testing.TB, a *archive.Archive, e Exam) exam.Session {
	t.Helper()
	return Must(a.Settle(t.Context(), Stored(t, a, e).ID))
}

// Run starts a task. It is ended, and waited for, by stop or when the test ends.
func Run(t testing.TB, task func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		task(ctx)
	}()
	stop = func() {
		cancel()
		<-done
	}
	t.Cleanup(stop)
	return stop
}

// Restart closes an archive, lets the test damage its folder, and opens it as a recorder's start does.
func Restart(t testing.TB, a *archive.Archive, meanwhile func()) *archive.Archive {
	t.Helper()
	OK(t, a.DB.Close())
	meanwhile()
	again := Must(archive.OpenDespiteDamage(t.Context(), a.Data, a.Config))
	t.Cleanup(func() { OK(t, again.DB.Close()) })
	return again
}

// Backup returns a new backup of an archive.
func Backup(t testing.TB, a *archive.Archive) datadir.Dir {
	t.Helper()
	to := filepath.Join(QuickDir(t), "backup")
	Equal(t, "what the backup lacks", Must(a.Data.Backup(t.Context(), to)), storage.Losses{})
	return datadir.Dir(to)
}

// FromBackup opens a copy of a backup, as on a new disk.
func FromBackup(t testing.TB, backup datadir.Dir, config archive.Config) *archive.Archive {
	t.Helper()
	data := QuickDir(t)
	OK(t, os.CopyFS(data, os.DirFS(string(backup))))
	return ArchiveIn(t, datadir.Dir(data), config)
}

// AlarmKinds lists the kinds of the alarms that wait for an admin, oldest first.
func AlarmKinds(a *archive.Archive) string {
	var kinds []string
	for _, each := range a.Alarms() {
		kinds = append(kinds, each.Kind)
	}
	return strings.Join(kinds, " ")
}
