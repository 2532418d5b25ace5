//go:build linux

package e2e

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	. "examtrack/internal/testkit"
)

const releasedCommit = "4a343f4c31b30791c75b2bd535b3d783398fbd74"

// releasedBinary builds the released commit once, and returns the program's path.
var releasedBinary = sync.OnceValue(func() string {
	source, path := filepath.Join(buildDir, "released"), filepath.Join(buildDir, "examtrack-released")
	const script = `mkdir "$3" && git -C "$1" archive "$2" | tar -x -C "$3" && cd "$3" && go build -o "$4" ./cmd/examtrack`
	if out, err := exec.CommandContext(context.Background(), "sh", "-c", script, "sh", moduleRoot, releasedCommit, source, path).CombinedOutput(); err != nil {
		panic(string(out))
	}
	return uncached(path)
})

// needRelease skips a test in a copy of the project that lacks the released commit, unless .ci/run has asked for all tests.
func needRelease(t *testing.T) {
	err := exec.CommandContext(t.Context(), need(t, "git"), "-C", moduleRoot, "cat-file", "-e", releasedCommit).Run()
	if err != nil && os.Getenv("EXAMTRACK_NO_SKIP") == "" {
		t.Skip("this is no full clone")
	}
	OK(t, err)
}

// runReleased runs a command of the released binary that must work, and returns its output.
func runReleased(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), releasedBinary(), args...).CombinedOutput()
	Equal(t, fmt.Sprintf("failure of the released %s: %s", args, out), err, nil)
	return string(out)
}

func (s *server) upgrade() {
	s.signal(syscall.SIGTERM)
	s.program = binary
	s.boot()
}

func (s *server) waitDelivered() {
	s.Helper()
	s.waitFor("the outbox is empty", func(st car.Status) bool {
		return st.Centre.Connected && !st.Centre.KeyPending && st.Centre.Backlog+st.Centre.Refused == 0
	})
}

func TestTheReleasedCarWorksAgainstTheNewCentre(t *testing.T) {
	needRelease(t)
	t.Parallel()
	c, p := newCentre(t), NewPort(t)
	s := launchProgram(t, releasedBinary, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "01", "--join", c.joinFile("01"))
	c.waitCar("01", "is heard", func(st centre.CarStatus) bool { return !st.Stale })
	c.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
	Eventually(t, "the roster reaches the car", func() bool { return strings.Contains(string(s.get("roster").body), Second.Serial) })

	s.waitConnected()
	session := as[exam.Session](c.want(http.StatusCreated, http.MethodPost, "sessions", startIn("01", First)))
	Must(p.Write(drive(1, 3000))) // several chunks
	s.waitPoints(3000)
	c.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "deduction": 10}`)
	Equal(t, "a cancel", c.want(http.StatusConflict, http.MethodPost, pathOf(session, "/cancel"), `{"reason": "a slip"}`).failure().Reason, "car_outdated")
	c.stop(session, `{"score": 90}`)
	c.waitSameFiles(2, s)
	inPast := strings.Replace(startIn("01", Second), "{", `{"since": "2026-01-05T01:40:00Z",`, 1) // which it would take for a start now
	Equal(t, "a start in the past", c.want(http.StatusConflict, http.MethodPost, "sessions", inPast).failure().Reason, "car_outdated")
	c.want(http.StatusOK, http.MethodPut, pathOf(session, "/score"), `{"score": 80, "reason": "appeal"}`)
	c.waitSameFiles(4, s)

	// The released car takes a new key in silence, and doubts the exam that waited. The centre has both keys, and can tell.
	waiting := s.record(Second, p, drive(2, 10), 10, "")
	s.whileOff(syscall.SIGTERM, func() { s.remove("seal.key") })
	c.waitCar("01", "offers its key", func(st centre.CarStatus) bool { return st.OfferedKey != "" })
	c.acceptKeys()
	s.want(http.StatusOK, http.MethodPost, pathOf(waiting, "/void"), `{"reason": "a stand-in drove"}`)
	c.waitSameFiles(5, s)

	// The centre's disk is full for a while.
	undo := c.refuseWrites()
	s.record(Second, p, drive(3, 10), 10, `{"score": 70}`)
	c.waitAlarm("inbox_failing")
	undo()
	c.waitSameFiles(7, s)

	s.upgrade()
	s.record(First, p, drive(4, 10), 10, `{"score": 100}`)
	c.waitSameFiles(9, s)
	s.waitDelivered()
	for _, side := range []*server{c.server, s} {
		for _, each := range side.sessions() {
			Equal(t, "the seal's state", side.get(pathOf(each, "")).header.Get("Examtrack-Seal"), "matches")
		}
		Equal(t, "alarms", string(side.get("alarms").body), `{"alarms":[]}`)
	}
}

func TestANewCarWaitsForTheReleasedCentreToBeUpgraded(t *testing.T) {
	needRelease(t)
	t.Parallel()
	data, address, p := t.TempDir(), FreeAddress(t), NewPort(t)
	join := save(t, "car.join", []byte(runReleased(t, "vehicle", "add", "01", "--url", "nats://"+address, "--data", data)))
	c := hub{launchProgram(t, releasedBinary, data, "centre", "--fleet-listen", address), "nats://" + address}
	s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "01", "--join", join)
	c.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
	Eventually(t, "the roster reaches the car", func() bool { return strings.Contains(string(s.get("roster").body), Second.Serial) })
	c.waitCar("01", "says there what it waits for", func(st centre.CarStatus) bool {
		return !st.Stale && strings.Contains(fmt.Sprint(st.Status.Warnings), "until the centre is upgraded")
	})

	s.waitConnected()
	session := as[exam.Session](c.want(http.StatusCreated, http.MethodPost, "sessions", startIn("01", First)))
	Must(p.Write(drive(1, 10)))
	s.waitPoints(10)
	c.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "deduction": 10}`)
	c.stop(session, `{"score": 90}`)
	s.waitFor("the exam waits", func(st car.Status) bool { return st.Centre.Backlog == 1 && st.Centre.Hindrance == car.CentreOutdated })
	Equal(t, "refused", len(c.fleet().Refused), 0)

	c.upgrade()
	c.waitSameFiles(2, s)
	s.waitDelivered()
	// An auditor's older verify takes the new seals, marks and all.
	Contains(t, runReleased(t, "verify", save(t, "all.zip", c.get("archive.zip").body), "--whole", "--trust", c.keyFile()), "1 ok, 0 failed, 0 breaks")
}

func TestBackupsCrossTheUpgrade(t *testing.T) {
	needRelease(t)
	t.Parallel()
	p := NewPort(t)
	s := launchProgram(t, releasedBinary, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "01")
	s.record(First, p, drive(1, 10), 10, `{"score": 90}`)
	byReleased, byNew := filepath.Join(t.TempDir(), "released"), filepath.Join(t.TempDir(), "new")
	runReleased(t, "backup", byReleased, "--data", s.data)
	succeed(t, "backup", byNew, "--data", s.data)
	s.record(Second, p, drive(2, 10), 10, `{"score": 80}`)
	Contains(t, runReleased(t, "export", "--data", byNew), "2 files") // taking it has upgraded nothing

	// It is started as the released backup --help says.
	restored := launch(t, byReleased, "serve", "--source", "sim", "--vehicle", "01")
	restored.waitAlarm("restored")
	restored.stop(restored.start(Second), `{"score": 70}`)
	OK(t, os.CopyFS(s.exported("restored"), os.DirFS(restored.exported())))
	Contains(t, succeed(t, "verify", s.data, "--trust", restored.keyFile()), "0 failed, 0 breaks")
}
