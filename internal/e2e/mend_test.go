//go:build linux

package e2e

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/sys/unix"

	"examtrack/exam"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
)

func TestALostLogUndoesNoCorrection(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	corrected, waiting := s.record(First, p, drive(1, 10), 10, `{"score": 90}`), s.record(Second, p, drive(2, 10), 10, "")
	s.whileOff(syscall.SIGTERM, func() {})
	s.want(http.StatusOK, http.MethodPut, pathOf(corrected, "/score"), `{"score": 60, "reason": "appeal"}`)
	s.want(http.StatusOK, http.MethodPut, pathOf(waiting, "/score"), `{"score": 70}`)
	s.record(First, p, drive(3, 10), 10, `{"score": 100}`)
	before := s.sessions()

	s.whileOff(syscall.SIGKILL, func() { s.remove("examtrack.db-wal", "examtrack.db-shm") })
	Equal(t, "sessions", s.sessions(), before)
	s.waitAlarm("database_behind")
	s.want(http.StatusBadRequest, http.MethodPut, pathOf(waiting, "/score"), `{"score": 100}`)
	Equal(t, "raw bytes of the rebuilt one", s.want(http.StatusNotFound, http.MethodGet, pathOf(before[0], "/raw"), "").failure().Reason, "raw_lost")
}

func TestRestoreIsTheWayBack(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
	backup := filepath.Join(t.TempDir(), "backup")
	succeed(t, "backup", backup, "--data", s.data)
	s.record(Second, p, drive(2, 10), 10, `{"score": 80}`)
	Contains(t, command(t, nil, "restore", backup, "--data", s.data).stderr, "in use by another examtrack")

	trusted := s.keyFile()
	s.whileOff(syscall.SIGKILL, func() {
		s.spoilDatabase()
		Contains(t, succeed(t, "restore", backup, "--data", s.data), "Exams: 2, of which 1 came after the backup")
	})
	s.record(First, p, drive(3, 10), 10, `{"score": 70}`)
	Contains(t, succeed(t, "verify", s.data, "--trust", trusted), "3 ok, 0 failed, 0 breaks")
	Contains(t, string(s.get("audit").body), `"action":"restore"`)
}

func TestExportAndBackupNameABadExamAndKeepTheOthers(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	bad := s.record(First, p, drive(1, 200), 200, "")
	s.record(Second, p, drive(2, 200), 200, `{"score": 80}`)
	s.signal(syscall.SIGTERM)
	database.SpoilPage(t, filepath.Join(s.data, "examtrack.db"), Assemble(drive(1, 200))[100].Line)

	zipped, backup := filepath.Join(t.TempDir(), "all.zip"), filepath.Join(t.TempDir(), "backup")
	for _, args := range [][]string{{"export", zipped}, {"backup", backup}} {
		r := command(t, nil, append(args, "--data", s.data)...)
		Equal(t, "exit of "+args[0], r.exit, 1)
		Contains(t, r.stderr, bad.ID.String(), "cannot be read")
	}
	Contains(t, succeed(t, "verify", zipped), "1 ok, 0 failed")
	Contains(t, succeed(t, "export", t.TempDir(), "--data", backup), "2 files")
	Contains(t, string(Must(os.ReadFile(filepath.Join(s.data, "alarms.json")))), "exam_damaged")
}

// asNobody runs a command as a user who can read the test's folders, and write only to those that are open to all.
func asNobody(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), binary(), args...)
	if os.Geteuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	out, err := cmd.CombinedOutput()
	Equal(t, fmt.Sprintf("failure of %s: %s", args, out), err, nil)
	return string(out)
}

func chmodAll(t *testing.T, root string, folders, files os.FileMode) {
	OK(t, filepath.WalkDir(root, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return errors.Join(err, os.Chmod(path, folders))
		}
		return os.Chmod(path, files)
	}))
}

func TestAReadOnlyFolderIsExportedAndBackedUp(t *testing.T) {
	t.Parallel()
	recorded := func(ending syscall.Signal) func(*testing.T) string {
		return func(t *testing.T) string {
			p := NewPort(t)
			s := serve(t, p.Path)
			s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
			s.signal(ending)
			return s.data
		}
	}
	for name, folder := range map[string]func(*testing.T) string{
		"after a clean end":    recorded(syscall.SIGTERM),
		"after a crash":        recorded(syscall.SIGKILL),
		"of the first release": func(t *testing.T) string { return releasedCar.copyData(t) },
	} {
		t.Run(name, func(t *testing.T) {
			data, out := folder(t), t.TempDir()
			OK(t, errors.Join(os.Chmod(filepath.Dir(data), 0o755), os.Chmod(out, 0o777)))
			chmodAll(t, data, 0o555, 0o444)
			defer chmodAll(t, data, 0o755, 0o644)
			before := tree(data)

			asNobody(t, "backup", filepath.Join(out, "backup"), "--data", data)
			for from, to := range map[string]string{data: "direct", filepath.Join(out, "backup"): "copied"} {
				asNobody(t, "export", filepath.Join(out, to), "--data", from)
				Equal(t, "files", tree(filepath.Join(out, to)), tree(filepath.Join(data, "exports")))
			}
			Contains(t, asNobody(t, "key", "--data", data), "BEGIN PUBLIC KEY")
			Equal(t, "the folder", tree(data), before)
		})
	}
}

func TestABackupGoesToTheRootOfAnEmptyStick(t *testing.T) {
	t.Parallel()
	stick := smallDisk(t, "8m")
	if stick == "" {
		t.Skip("mounting a small disk needs root")
	}
	OK(t, os.Mkdir(filepath.Join(stick, "System Volume Information"), 0o700))
	data := releasedCar.copyData(t)
	succeed(t, "backup", stick, "--data", data)
	OK(t, unix.Mount("", stick, "", unix.MS_REMOUNT|unix.MS_RDONLY, ""))
	Contains(t, succeed(t, "restore", stick, "--data", t.TempDir()), "Exams: 8,", "a new key")
}

func TestACentreWhoseDiskWasFullResumes(t *testing.T) {
	t.Parallel()
	disk, p := smallDisk(t, "32m"), NewPort(t)
	if disk == "" {
		t.Skip("mounting a small disk needs root")
	}
	c := launchCentre(t, disk)
	s := c.addCar("01", p.Path, t.TempDir())
	undo := fill(t, disk)
	s.record(First, p, drive(1, 1000), 1000, `{"score": 90}`)
	c.waitAlarm("inbox_failing")
	s.waitAlarm("centre_failing")
	undo()
	c.waitSameFiles(2, s)
	s.waitDelivered()
}

func TestAccountsAndVehiclesAreInTheAuditLog(t *testing.T) {
	t.Parallel()
	c := newCentre(t)
	c.token = succeed(t, "token", "add", "judge", "--role", "auditor", "--data", c.data)
	withPassword := func(password string, args ...string) result {
		return command(t, []byte(password+"\n"), append(args, "--data", c.data)...)
	}
	login := func(status int, password string) answer {
		return c.want(status, http.MethodPost, "/login", "name=wang&password="+password)
	}
	withPassword("first-secret", "user", "add", "wang", "--role", "admin")
	cookie, _, _ := strings.Cut(login(http.StatusSeeOther, "first-secret").header.Get("Set-Cookie"), ";")
	Contains(t, withPassword("second-secret", "user", "passwd", "li").stderr, "no user named li")
	Equal(t, "exit", withPassword("second-secret", "user", "passwd", "wang").exit, 0)
	login(http.StatusUnauthorized, "first-secret")
	login(http.StatusSeeOther, "second-secret")
	c.want(http.StatusUnauthorized, http.MethodGet, "status", "", "Authorization", "", "Cookie", cookie)
	c.joinFile("01")
	succeed(t, "vehicle", "remove", "01", "--data", c.data)
	succeed(t, "user", "remove", "wang", "--data", c.data)

	var log []string
	for _, e := range slices.Backward(as[struct{ Entries []exam.AuditEntry }](c.get("audit")).Entries) {
		log = append(log, e.Action+" "+e.Detail)
	}
	Equal(t, "the audit log", log, []string{
		"token_add judge (auditor)", "user_add wang (admin)", "login 127.0.0.1", "password wang", "login 127.0.0.1", "vehicle_add 01", "vehicle_remove 01", "user_remove wang",
	})
}

func TestAFilteredZipHasItsMarksAndVerifiesInCalmWords(t *testing.T) {
	t.Parallel()
	s := launchReleasedCar(t, NewPort(t))
	zipped := s.get("archive.zip?candidate_id=" + First.CandidateID).body
	words := succeed(t, "verify", save(t, "some.zip", zipped))
	Contains(t, words, " 0 failed\n", "This is a part of an archive")
	Equal(t, "it speaks of breaks or missing seals", strings.Contains(words, "break") || strings.Contains(words, "missing"), false)

	book := Must(excelize.OpenReader(Must(Must(zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))).Open("index.xlsx"))))
	defer book.Close()
	Equal(t, "rows of marks, with their titles", len(Must(book.GetRows("评判标记 Marks"))), 4)
}

func TestTheAlarmsOnThePages(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		c, p := newCentre(t), NewPort(t)
		s := c.addCar("01", p.Path, t.TempDir())
		session := s.record(First, p, drive(1, 300), 300, `{"score": 70}`)
		c.waitSameFiles(2, s)
		b.open(c.url + "/records/" + session.ID.String())
		b.sees("#seal-state", "与签封一致", "it matches its seal")
		b.look("exam-sealed")

		Must(c.database().ExecContext(t.Context(), "UPDATE sessions SET score = 90; DELETE FROM points WHERE seq BETWEEN 100 AND 120"))
		b.open(c.url + "/records/" + session.ID.String())
		b.sees("#tampered", "轨迹点、成绩", "the points, the score")
		b.look("exam-edited")
		b.printsOnOnePage("exam-edited")

		s.whileOff(syscall.SIGTERM, func() { s.remove("seal.key") })
		b.open(s.url + "/kiosk")
		b.sees("#banner", "签封密钥丢失", "The seal key was lost")
		b.look("kiosk-key-lost")
		s.waitConnected()
		play(t, p, sim.Config{})
		s.start(Second)
		b.sees("#state", "正在记录", "Recording") // an old loss must not hide how the running exam stands
		b.sees("#reason", "签封密钥丢失", "The seal key was lost")
		b.open(c.url)
		b.sees("#issues", "签封密钥丢失", "The seal key was lost")
		b.look("fleet-alarms")
		c.acceptKeys()
		b.until(`document.querySelectorAll("#issues li").length === 2`)
		b.click("#issues li:last-child button")
		c.waitCar("01", "has no alarm that waits", func(st centre.CarStatus) bool { return st.Status.Unseen == nil })

		b.open(c.url + "/records")
		b.sees("#alarms", "损坏或被改动", "has been changed")
		b.look("records-alarms")
		b.click("#alarms-seen")
		b.until(`document.readyState === "complete" && document.querySelector("#zip") && !document.querySelector("#alarms")`)
		Equal(t, "the centre's alarms", c.fleet().Unseen, nil)
		b.open(c.url + "/audit")
		b.sees("tbody", "确认告警", "Alarm seen")
		b.look("audit-alarms")
	})
}

func TestTheCommandsSpeakUpAboutANewFolderAndOldAccounts(t *testing.T) {
	t.Parallel()
	data, backup := filepath.Join(t.TempDir(), "data"), filepath.Join(t.TempDir(), "backup")
	Contains(t, command(t, nil, "vehicle", "list", "--data", data).stderr, "is a new data folder")
	Contains(t, command(t, nil, "token", "add", "judge", "--role", "operator", "--data", data).stderr, "is a new data folder")
	Equal(t, "what a folder that exists gives", command(t, nil, "token", "list", "--data", data).stderr, "")
	succeed(t, "backup", backup, "--data", data)
	OK(t, os.Remove(filepath.Join(data, "accounts.json")))
	Contains(t, succeed(t, "restore", backup, "--data", data), "The accounts are the backup's")
}
