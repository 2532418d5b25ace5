//go:build linux

package e2e

import (
	"archive/zip"
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestCorrectionsKeepTheEarlierFilesAndTheChain(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	session := s.record(First, p, drive(1, 50), 50, `{"score": 80}`)
	s.want(http.StatusOK, http.MethodPut, pathOf(session, "/score"), `{"score": 90, "reason": "typo"}`)
	s.want(http.StatusBadRequest, http.MethodPost, pathOf(session, "/void"), `{"reason": " "}`)
	s.want(http.StatusOK, http.MethodPost, pathOf(session, "/void"), `{"reason": "another person drove"}`)
	s.want(http.StatusConflict, http.MethodPut, pathOf(session, "/score"), `{"score": 70, "reason": "late"}`)

	Contains(t, succeed(t, "verify", s.data, "--trust", s.keyFile()),
		firstStem+"80.txt (superseded)", firstStem+"90.txt (superseded)", firstStem+"void.seal (voids the exam)", "3 ok, 0 failed, 0 breaks")
	Contains(t, succeed(t, "verify", s.exported(day, firstStem+"90.txt")), "signer was not checked", "a part of an archive")
	Contains(t, string(s.get("audit").body), "80 → 90: typo", "another person drove")
	Equal(t, "the first seal", s.get(pathOf(session, "/track.seal?revision=1")).body, Must(os.ReadFile(s.exported(day, firstStem+"80.seal"))))

	OK(t, os.Remove(s.exported(day, firstStem+"90.txt")))
	OK(t, os.Remove(s.exported(day, firstStem+"90.seal")))
	whole := command(t, nil, "verify", s.exported())
	Equal(t, "a whole archive with a break", whole.exit, 1)
	Contains(t, whole.stdout, "seal 2 is missing")
	succeed(t, "export", "--data", s.data)
	succeed(t, "verify", s.exported())
}

func TestTheManualsCheckWithOpenSSLAgrees(t *testing.T) {
	t.Parallel()
	need(t, "openssl")
	p := NewPort(t)
	s := serve(t, p.Path)
	s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
	OK(t, os.Rename(s.keyFile(), s.exported(day, "car01.pem")))
	script := regexp.MustCompile("(?s)```sh\n(name=.*?)```").FindSubmatch(Must(os.ReadFile("../../docs/seals.md")))[1]
	check := func() error {
		cmd := exec.CommandContext(t.Context(), "sh", "-e", "-c", string(script))
		cmd.Dir = s.exported(day)
		return cmd.Run()
	}
	OK(t, check())
	OK(t, os.WriteFile(s.exported(day, firstStem+"90.txt"), drive(2, 10), 0o600))
	Equal(t, "a changed file fails", check() != nil, true)
}

func TestAChangeBetweenStopAndScoreShowsInTheSeal(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	session := s.record(First, p, Receiver(sim.Config{}, "gap@1s+1s").Bytes(4*time.Second), 15, "")
	Must(s.database().ExecContext(t.Context(), `UPDATE summaries SET report = json_set(report, '$.complete', json('true'), '$.findings', json('[]'))`))
	s.want(http.StatusOK, http.MethodPut, pathOf(session, "/score"), `{"score": 90}`)
	Contains(t, command(t, nil, "verify", s.exported()).stdout, "FAIL", "between its stop and its score")
}

func TestAZipHoldsFilesSealsAndAnIndexOfText(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "皖A0001学")
	named := First
	named.Name = "=1+1"
	s.record(Second, p, drive(1, 10), 10, `{"score": 0}`)
	session := s.record(named, p, drive(2, 10), 10, `{"score": 90}`)

	data := s.get("archive.zip?score=90").body
	zipped := Must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
	Equal(t, "files", len(zipped.File), 3)
	Equal(t, "track", Must(io.ReadAll(Must(zipped.Open(day+"/"+session.FileName)))), drive(2, 10))
	book := Must(excelize.OpenReader(Must(zipped.Open("index.xlsx"))))
	Equal(t, "row", Must(book.GetRows("Sheet1"))[1][:4], []string{First.CandidateID, "=1+1", First.Serial, "皖A0001学"})
	for _, cell := range []string{"A2", "B2", "C2"} {
		Equal(t, "type of "+cell, Must(book.GetCellType("Sheet1", cell)), excelize.CellTypeInlineString)
	}
	Contains(t, succeed(t, "verify", save(t, "part.zip", data)), "1 ok", "Seals in the rest of it: 1.")
	Contains(t, command(t, nil, "verify", save(t, "cut.zip", data[:len(data)-30])).stderr, "cut off")

	whole, folder := filepath.Join(t.TempDir(), "all.zip"), filepath.Join(t.TempDir(), "again")
	succeed(t, "export", whole, "--data", s.data)
	succeed(t, "verify", whole, "--whole", "--trust", s.keyFile())
	succeed(t, "export", folder, "--data", s.data)
	Equal(t, "written again", tree(folder), tree(s.exported()))
}

func TestAReplayedTrackIsFlagged(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	first := s.record(First, p, drive(1, 100), 100, "")
	later := func(seed uint64) []byte {
		return Epochs(Receiver(sim.Config{Seed: seed, Start: Start.Add(time.Hour)}), 0, 100)
	}
	Equal(t, "replays found in an honest one", len(s.report(s.record(Second, p, later(2), 100, "")).FindingsOf(exam.ReplayedTrack)), 0)
	Contains(t, jsonOf(s.report(s.record(Second, p, later(1), 100, ""))), "replayed_track", first.ID.String())
	Equal(t, "replays found in the first", len(s.report(first).FindingsOf(exam.ReplayedTrack)), 0)
}

func TestImportedTracksAreMarked(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	running := s.start(Second)
	file := save(t, firstStem+"90 (1).txt", append([]byte("\uFEFF"), drive(1, 20)...))
	Contains(t, succeed(t, "import", file, "--data", s.data), "imported")
	Contains(t, succeed(t, "import", file, "--data", s.data), "already there")
	Contains(t, command(t, nil, "import", save(t, "track.txt", drive(1, 20)), "--data", s.data).stderr, "--candidate-id")

	imported := s.sessions()[0]
	Equal(t, "session", []any{len(s.sessions()), imported.Origin, imported.StartedAt, s.status().Session.ID}, []any{2, exam.FromImport, Start, running.ID})
	Equal(t, "track", s.get(pathOf(imported, "/track.txt")).body, drive(1, 20))
	Contains(t, succeed(t, "verify", s.exported()), "origin import: not recorded from a receiver here")
}
