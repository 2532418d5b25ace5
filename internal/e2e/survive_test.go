//go:build linux

package e2e

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/migrations"
)

func TestNothingIsLostWhileTheDiskFails(t *testing.T) {
	t.Parallel()
	for name, fail := range map[string]func(*server) (undo func()){
		"full":     func(s *server) func() { return fill(s, s.data) },
		"refusing": (*server).refuseWrites,
		"locked": func(s *server) func() {
			tx := Must(s.database().BeginTx(s.Context(), nil))
			return func() { OK(s, tx.Rollback()) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data := t.TempDir()
			if name == "full" {
				data = smallDisk(t, "32m")
				if data == "" {
					t.Skip("mounting a small disk needs root")
				}
			}
			p := NewPort(t)
			s := launch(t, data, "serve", "--source", p.Path, "--vehicle", "01")
			s.waitConnected()
			session := s.start(First)
			undo := fail(s)
			Must(p.Write(drive(1, 2000)))
			s.waitAlarm("storage_failing")
			s.waitFor("all is read", func(st car.Status) bool { return st.Receiver.Epochs == 2000 })
			s.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "code": "20101", "deduction": 10}`)
			failure := s.want(http.StatusServiceUnavailable, http.MethodPost, pathOf(session, "/stop"), `{"score": 90}`).failure()
			Contains(t, failure.Message, "wait in memory")
			undo()
			s.waitFile(s.exported(day, firstStem+"90.txt"), drive(1, 2000))
			Contains(t, string(Must(os.ReadFile(s.exported(day, firstStem+"90.seal")))), `"code": "20101"`)
		})
	}
}

func TestTheRecorderStartsOnAFullDisk(t *testing.T) {
	t.Parallel()
	data, p := smallDisk(t, "8m"), NewPort(t)
	if data == "" {
		t.Skip("mounting a small disk needs root")
	}
	s := launch(t, data, "serve", "--source", p.Path, "--vehicle", "01")
	s.waitConnected()
	s.start(First)
	Must(p.Write(drive(1, 10)))
	s.waitPoints(10)
	s.signal(syscall.SIGTERM)
	undo := fill(t, data)
	s.boot()
	Must(p.Write(Epochs(Receiver(sim.Config{Seed: 1}), 20, 2000)))
	s.waitAlarm("storage_failing")
	undo()
	s.waitPoints(1990)
}

func TestSIGTERMFlushesAndTheSessionGoesOn(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.waitConnected()
	session, receiver := s.start(First), Receiver(sim.Config{})
	Must(p.Write(Epochs(receiver, 0, 500)))
	s.waitFor("all is read", func(st car.Status) bool { return st.Receiver.Epochs == 500 })
	live, err := http.DefaultClient.Do(Must(http.NewRequestWithContext(t.Context(), http.MethodGet, s.url+"/api/v1/live", nil)))
	OK(t, err)
	defer live.Body.Close()
	Equal(t, "exit", s.signal(syscall.SIGTERM), 0) // past 2 s it would be 1

	s.boot()
	Equal(t, "points", s.status().Session.Points, 500)
	Must(p.Write(Epochs(receiver, 600, 610)))
	s.waitPoints(510)
	s.stop(session, "")
	Contains(t, Kinds(s.report(session)), "gap restart")
}

func TestMissingFilesAreWrittenAgain(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.record(First, p, drive(1, 10), 10, `{"score": 0}`)
	s.record(First, p, drive(2, 10), 10, `{"score": 0}`)
	s.kill()
	OK(t, os.RemoveAll(s.exported()))
	s.boot()
	s.waitFile(s.exported(day, firstStem+"0.txt"), drive(1, 10))
	s.waitFile(s.exported(day, "attempt-2", firstStem+"0.txt"), drive(2, 10))
}

func TestADamagedDatabaseIsSetAsideAndTheCarStillRecords(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
	s.signal(syscall.SIGTERM)
	path := filepath.Join(s.data, "examtrack.db")
	damaged := Must(os.ReadFile(path))[:10_000]
	OK(t, os.WriteFile(path, damaged, 0o600))
	OK(t, os.WriteFile(filepath.Join(s.data, "seal.key"), nil, 0o600))

	s.boot()
	s.waitAlarm("database_damaged")
	s.waitAlarm("key_damaged")
	Equal(t, "set aside", Must(os.ReadFile(Must(filepath.Glob(filepath.Join(s.data, "damaged-*", "examtrack.db")))[0])), damaged)
	s.record(Second, p, drive(2, 10), 10, `{"score": 80}`)
	s.waitFile(s.exported(day, firstStem+"90.txt"), drive(1, 10))
}

func TestABackupTakenWhileRecordingRestores(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
	s.start(Second)
	Must(p.Write(drive(2, 30)))
	s.waitPoints(30)
	copied := filepath.Join(t.TempDir(), "copy")
	succeed(t, "backup", copied, "--data", s.data)
	Contains(t, command(t, nil, "backup", copied, "--data", s.data).stderr, "exists already")

	restored := launch(t, copied, "serve", "--source", NewPort(t).Path, "--vehicle", "01")
	restored.waitFile(restored.exported(day, firstStem+"90.txt"), drive(1, 10))
	Equal(t, "the running session's points", restored.status().Session.Points, 30)
}

func TestPointsChangedInTheDatabaseNeverPassAsTheTrack(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	session := s.record(First, p, drive(1, 2000), 2000, "")
	Must(s.database().ExecContext(t.Context(), "DELETE FROM points WHERE seq = 1990"))

	Equal(t, "the download", s.want(http.StatusConflict, http.MethodGet, pathOf(session, "/track.txt"), "").failure().Reason, "seal_differs")
	Contains(t, s.want(http.StatusServiceUnavailable, http.MethodPut, pathOf(session, "/score"), `{"score": 90}`).failure().Message, "have changed")
	_, err := os.Stat(s.exported(day, firstStem+"90.txt"))
	Equal(t, "no file", errors.Is(err, fs.ErrNotExist), true)
	Equal(t, "the score is kept", as[exam.Session](s.get(pathOf(session, ""))).State, exam.Scored)
	s.waitAlarm("export_failing")
}

// Each folder in testdata is a data folder as that version of the schema stored it. None may ever change.
func TestAStoredDatabaseOfEachVersionExportsTheSameBytes(t *testing.T) {
	t.Parallel()
	for version := range migrations.All() {
		stored, data := fmt.Sprintf("testdata/schema-%d", version+1), t.TempDir()
		OK(t, os.WriteFile(filepath.Join(data, "examtrack.db"), Must(os.ReadFile(stored+"/examtrack.db")), 0o600))
		succeed(t, "export", "--data", data)
		var sums []string
		for name, content := range tree(filepath.Join(data, "exports")) {
			sums = append(sums, fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(content)), name))
		}
		Equal(t, stored, slices.Sorted(slices.Values(sums)), slices.Sorted(strings.Lines(string(Must(os.ReadFile(stored+"/exports.sha256"))))))
		succeed(t, "verify", data)

		s := launch(t, data, "serve", "--source", NewPort(t).Path, "--vehicle", "01")
		for _, session := range s.sessions() {
			s.get("/records/" + session.ID.String())
			if check := as[struct{ Seal archive.Check }](s.get(pathOf(session, ""))).Seal; check.Bad() {
				t.Errorf("%s: %+v", stored, check)
			} else if !check.Rebuilt {
				s.get(pathOf(session, "/raw"))
			}
			if want, err := os.ReadFile(stored + "/" + session.ID.String() + ".measures.json"); err == nil {
				Equal(t, "measures", measuresIn(string(s.get(pathOf(session, "/measures")).body)), measuresIn(string(want)))
			}
			Equal(t, "rows", strings.Count(string(s.get(pathOf(session, "/track.csv")).body), "\n"), session.Points+1)
		}
	}
}
