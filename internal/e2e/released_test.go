//go:build linux

package e2e

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// releasedDir holds a car's and a centre's data as the released binary wrote it. Its README says what is in them.
const releasedDir = "testdata/release-4a343f4"

// These are the serial numbers of some exams in the released car.
const (
	serialCorrected   = "0260105000002"
	serialUnscored    = "0260105000004"
	serialUndelivered = "0260105000008"
	serialRunning     = "0260105000010"
)

// releasedSide names a data folder in releasedDir, and begins the names of the files that go with it.
type releasedSide string

const (
	releasedCar    releasedSide = "car"
	releasedCentre releasedSide = "centre"
)

func (side releasedSide) path(ending string) string {
	return filepath.Join(releasedDir, string(side)+ending)
}

func (side releasedSide) read(ending string) []byte { return Must(os.ReadFile(side.path(ending))) }

// keyFile returns the public keys that the released binary printed.
func (side releasedSide) keyFile() string { return Must(filepath.Abs(side.path(".pub"))) }

func (side releasedSide) copyData(t testing.TB) string {
	data := t.TempDir()
	OK(t, os.CopyFS(data, os.DirFS(side.path(""))))
	return data
}

func launchReleasedCar(t testing.TB, p *Port, args ...string) *server {
	s := launch(t, releasedCar.copyData(t), append([]string{"serve", "--source", p.Path, "--vehicle", "01"}, args...)...)
	s.token = strings.TrimSpace(string(releasedCar.read(".token")))
	return s
}

func launchReleasedCentre(t testing.TB) hub {
	c := launchCentre(t, releasedCentre.copyData(t))
	c.token = strings.TrimSpace(string(releasedCentre.read(".token")))
	return c
}

// onBothReleasedSides runs a test on today's binary, once with the car's data and once with the centre's.
func onBothReleasedSides(t *testing.T, test func(*testing.T, releasedSide, *server)) {
	t.Run("car", func(t *testing.T) { test(t, releasedCar, launchReleasedCar(t, NewPort(t))) })
	t.Run("centre", func(t *testing.T) { test(t, releasedCentre, launchReleasedCentre(t).server) })
}

func (s *server) sessionWithSerial(serial string) exam.Session {
	s.Helper()
	found := as[exam.Page](s.get("sessions?serial=" + serial)).Sessions
	Equal(s, "sessions with serial "+serial, len(found), 1)
	return found[0]
}

// changedFields lists where today's JSON value differs from the released one. Only an object may gain something: new fields.
func changedFields(path string, today, released any) (changes []string) {
	switch released := released.(type) {
	case map[string]any:
		object, ok := today.(map[string]any)
		if !ok {
			break
		}
		for _, name := range slices.Sorted(maps.Keys(released)) {
			if value, ok := object[name]; ok {
				changes = append(changes, changedFields(path+"."+name, value, released[name])...)
			} else {
				changes = append(changes, path+"."+name+" is gone")
			}
		}
		return changes
	case []any:
		array, ok := today.([]any)
		if !ok || len(array) != len(released) {
			break
		}
		for i := range released {
			changes = append(changes, changedFields(fmt.Sprintf("%s[%d]", path, i), array[i], released[i])...)
		}
		return changes
	default:
		if today == released {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s is %.200s, and was %.200s", path, jsonOf(today), jsonOf(released))}
}

func TestReleasedDataGivesTheReleasedAnswers(t *testing.T) {
	t.Parallel()
	onBothReleasedSides(t, func(t *testing.T, side releasedSide, s *server) {
		var answers map[string]any
		OK(t, json.Unmarshal(side.read(".answers.json"), &answers))
		Equal(t, "there are answers", len(answers) > 0, true)
		for _, path := range slices.Sorted(maps.Keys(answers)) {
			var today any
			if _, isDownload := answers[path].(string); isDownload {
				today = fmt.Sprintf("sha256:%x", sha256.Sum256(s.get(path).body))
			} else {
				today = as[any](s.get(path))
			}
			for _, change := range changedFields(path, today, answers[path]) {
				t.Error(change)
			}
		}
	})
}

func TestReleasedAccountsStillWork(t *testing.T) {
	t.Parallel()
	onBothReleasedSides(t, func(_ *testing.T, _ releasedSide, s *server) {
		s.get("sessions")
		s.token = ""
		s.want(http.StatusUnauthorized, http.MethodGet, "sessions", "")

		form := "name=" + url.QueryEscape("考官") + "&password="
		s.want(http.StatusUnauthorized, http.MethodPost, "/login", form+"guess")
		login := s.want(http.StatusSeeOther, http.MethodPost, "/login", form+"correct+horse")
		cookie, _, _ := strings.Cut(login.header.Get("Set-Cookie"), ";")
		s.want(http.StatusOK, http.MethodGet, "sessions", "", "Cookie", cookie)
		s.want(http.StatusForbidden, http.MethodDelete, "roster", "", "Cookie", cookie) // still only an auditor
	})
}

func TestReleasedExportsAreWrittenAgainByteForByte(t *testing.T) {
	t.Parallel()
	for side, verdict := range map[releasedSide]string{
		releasedCar:    "\n9 ok, 0 failed, 0 breaks",
		releasedCentre: "\n10 ok, 0 failed, 0 breaks",
	} {
		t.Run(string(side), func(t *testing.T) {
			data := side.copyData(t)
			exports := filepath.Join(data, "exports")
			OK(t, os.RemoveAll(exports))
			succeed(t, "export", "--data", data)
			Equal(t, "exports", tree(exports), tree(side.path("/exports")))
			Contains(t, succeed(t, "verify", exports, "--trust", side.keyFile()), verdict)

			zip := filepath.Join(t.TempDir(), "all.zip")
			succeed(t, "export", zip, "--data", data)
			Contains(t, succeed(t, "verify", zip, "--whole", "--trust", side.keyFile()), verdict)
		})
	}
}

func TestAReleasedCarGoesOnWithItsExamsAndItsChain(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := launchReleasedCar(t, p)
	s.waitConnected()

	running := s.sessionWithSerial(serialRunning)
	before := s.get(pathOf(running, "/track.txt")).body
	after := Epochs(Receiver(sim.Config{Seed: 10, Start: Start.Add(12 * time.Minute)}), 20, 30)
	Must(p.Write(after))
	s.waitPoints(20)
	running = s.stop(running, `{"score": 80}`)
	s.waitFile(s.exported(day, running.FileName), slices.Concat(before, after))
	Contains(t, Kinds(s.report(running)), "restart")

	// This seal is good only if the signature that the released binary made at the stop is still understood.
	s.want(http.StatusOK, http.MethodPut, pathOf(s.sessionWithSerial(serialUnscored), "/score"), `{"score": 60}`)
	s.want(http.StatusOK, http.MethodPut, pathOf(s.sessionWithSerial(serialCorrected), "/score"), `{"score": 90, "reason": "appeal"}`)
	retake := s.record(First, p, Epochs(Receiver(sim.Config{Seed: 11, Start: Start.Add(13 * time.Minute)}), 0, 10), 10, `{"score": 100}`)
	Equal(t, "attempt, after a second that is void", retake.Attempt, 2)

	// The released chain ended at seal 10.
	Contains(t, succeed(t, "verify", s.data, "--trust", releasedCar.keyFile()), "ends at seal 14", "\n13 ok, 0 failed, 0 breaks")
}

func TestAReleasedCarJoinsItsCentreAndDeliversWhatWaited(t *testing.T) {
	t.Parallel()
	c := launchReleasedCentre(t)
	join := string(releasedCar.read(".join"))
	var old struct{ URL string }
	OK(t, json.Unmarshal([]byte(join), &old))
	s := launchReleasedCar(t, NewPort(t), "--join", save(t, "car.join", []byte(strings.Replace(join, old.URL, c.carsURL, 1))))

	s.waitFor("the outbox is empty", func(st car.Status) bool { return st.Centre.Connected && st.Centre.Backlog+st.Centre.Refused == 0 })
	waited := s.sessionWithSerial(serialUndelivered)
	Equal(t, "the exam that waited", c.sessionWithSerial(serialUndelivered), waited)
	want := tree(releasedCentre.path("/exports"))
	maps.Copy(want, tree(releasedCar.path("/exports")))
	Eventually(t, "the centre has its own files and the car's", func() bool { return maps.Equal(tree(c.exported()), want) })

	// A command reaches the car too, and its seal follows the released ones.
	st := c.waitCar("01", "is heard", func(st centre.CarStatus) bool { return !st.Stale })
	Equal(t, "a key that waits for an admin", st.OfferedKey, "")
	c.want(http.StatusOK, http.MethodPut, pathOf(s.sessionWithSerial(serialUnscored), "/score"), `{"score": 60}`)
	Eventually(t, "the new file and its seal arrive", func() bool { return len(tree(c.exported())) == len(want)+2 })
	Contains(t, succeed(t, "verify", c.data, "--trust", releasedCentre.keyFile()), "ends at seal 11", "\n12 ok, 0 failed, 0 breaks")
	Equal(t, "refused", len(c.fleet().Refused), 0)
}
