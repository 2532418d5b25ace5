//go:build linux

package e2e

import (
	"crypto/tls"
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func startIn(vehicle string, c exam.Candidate) string {
	return strings.Replace(jsonOf(c), "{", `{"vehicle": "`+vehicle+`", `, 1)
}

func TestTheCentreRunsAnExamInACar(t *testing.T) {
	t.Parallel()
	c, p := newCentre(t), NewPort(t)
	s := c.addCar("皖A01", p.Path, t.TempDir())
	c.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
	Eventually(t, "the roster reaches the car", func() bool { return strings.Contains(string(s.get("roster").body), Second.Serial) })
	Equal(t, "no vehicle", c.want(http.StatusBadRequest, http.MethodPost, "sessions", jsonOf(First)).failure().Field, "vehicle")
	Equal(t, "another's number", s.want(http.StatusBadRequest, http.MethodPost, "sessions", startIn("02", First)).failure().Reason, "own_vehicle")

	session := as[exam.Session](c.want(http.StatusCreated, http.MethodPost, "sessions", startIn("皖a01", First)))
	c.want(http.StatusOK, http.MethodPost, "sessions", startIn("皖A01", First))
	c.want(http.StatusConflict, http.MethodPost, "sessions", startIn("皖A01", Second))
	Must(p.Write(Receiver(sim.Config{Dialect: "gga-pashr"}, "damage@2s+1s", "no-fix@5s+1s").Bytes(time.Minute)))
	s.waitPoints(300)
	c.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "item_start", "code": "A1"}`)
	Equal(t, "seen while it runs", as[exam.Session](c.get(pathOf(session, ""))).State, exam.Recording)
	c.stop(session, "")
	s.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "deduction": 20}`)
	c.want(http.StatusOK, http.MethodPut, pathOf(session, "/score"), `{"score": 80}`)
	c.want(http.StatusBadRequest, http.MethodPut, pathOf(session, "/score"), `{"score": 90}`)
	s.want(http.StatusOK, http.MethodPut, pathOf(session, "/score"), `{"score": 90, "reason": "in the car"}`)
	c.want(http.StatusOK, http.MethodPost, pathOf(session, "/void"), `{"reason": "at the centre"}`)

	c.waitSameFiles(5, s)
	for _, rest := range []string{"", "/track.txt", "/track.csv", "/raw", "/report", "/marks", "/track.seal"} {
		Equal(t, rest, c.get(pathOf(session, rest)).body, s.get(pathOf(session, rest)).body)
	}
	succeed(t, "verify", save(t, "all.zip", c.get("archive.zip").body), "--whole", "--trust", c.keyFile())
	Contains(t, string(c.get("/metrics").body), `examtrack_stale{vehicle="皖A01"} 0`)

	for _, side := range []*server{c.server, s} {
		Contains(t, string(side.get("audit").body), `"actor":"(local)","action":"start"`, `"actor":"(local)","action":"stop"`, `"action":"void"`)
	}

	// The roster is cleared while the car is off.
	s.kill()
	c.want(http.StatusOK, http.MethodDelete, "roster", "")
	s.boot()
	Eventually(t, "the car's roster is empty", func() bool { return !strings.Contains(string(s.get("roster").body), Second.Serial) })

	own := c.imported(drive(9, 20))
	c.want(http.StatusOK, http.MethodPost, pathOf(own, "/void"), `{"reason": "the centre seals what it has imported"}`)
}

func TestALateCommandNeverStartsAnExam(t *testing.T) {
	t.Parallel()
	c := newCentre(t)
	s := c.addCar("01", "sim", t.TempDir())
	OK(t, s.cmd.Process.Signal(syscall.SIGSTOP)) // the command waits in its socket, as on a stalled link
	// The signal takes a moment to stop every thread, in which the car could still take the command.
	Must(syscall.Wait4(s.cmd.Process.Pid, nil, syscall.WUNTRACED, nil))
	Contains(t, c.want(http.StatusServiceUnavailable, http.MethodPost, "sessions", startIn("01", First)).failure().Message, "offline")
	c.waitCar("01", "is stale", func(st centre.CarStatus) bool { return st.Stale })
	Equal(t, "refusal", c.want(http.StatusServiceUnavailable, http.MethodPost, "sessions", startIn("01", First)).failure().Reason, "offline")

	OK(t, s.cmd.Process.Signal(syscall.SIGCONT))
	Eventually(t, "the car has seen the command", func() bool { return strings.Contains(s.log.String(), "came too late") })
	Equal(t, "sessions", len(s.sessions()), 0)
}

// backlog records exams in a car that has not joined, and switches it off.
func backlog(t testing.TB, number string, seeds ...uint64) *server {
	p := NewPort(t)
	s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", number)
	for _, seed := range seeds {
		// The same name each time, so that the attempts' folders must agree too.
		s.record(First, p, Epochs(Receiver(sim.Config{Seed: seed, Start: Start.Add(time.Duration(seed) * time.Minute)}), 0, 1500), 1500, `{"score": 0}`)
	}
	s.signal(syscall.SIGTERM)
	return s
}

// killDuringUploads kills the centre and the car in turn, each time while exams are on their way.
func killDuringUploads(t *testing.T, c hub, midway func()) {
	const exams = 30
	var seeds []uint64
	for seed := range uint64(exams) {
		seeds = append(seeds, seed)
	}
	s := launch(t, backlog(t, "01", seeds...).data, "serve", "--source", "sim", "--vehicle", "01", "--join", c.joinFile("01"))
	random := rand.New(rand.NewPCG(8, 8))
	for kill := range 6 {
		arrived := len(c.sessions())
		Eventually(t, "another exam arrives", func() bool { return len(c.sessions()) > min(arrived, exams-1) })
		time.Sleep(time.Duration(random.IntN(60)) * time.Millisecond) // chooses the moment
		victim := []*server{c.server, s}[kill%2]
		victim.kill()
		if kill == 2 {
			midway()
		}
		victim.boot()
		t.Logf("kill %d came after %d exams", kill, arrived)
	}
	c.waitSameFiles(2*exams, s)
	s.waitFor("the outbox is empty", func(st car.Status) bool { return st.Centre.Connected && st.Centre.Backlog+st.Centre.Refused == 0 })
	Equal(t, "sessions", c.sessions(), s.sessions())
	Contains(t, succeed(t, "verify", c.data, "--trust", s.keyFile()), "30 ok, 0 failed, 0 breaks")
}

func TestKillsDuringUploadsEndInIdenticalFiles(t *testing.T) {
	t.Parallel()
	killDuringUploads(t, newCentre(t), func() {})
}

func TestTheSameOnAClusterWithOneNodeStopped(t *testing.T) {
	t.Parallel()
	var nodes []*natsserver.Server
	var routes, urls []string
	for range 3 {
		routes = append(routes, "nats://"+FreeAddress(t))
	}
	for i, route := range routes {
		node := Must(natsserver.NewServer(&natsserver.Options{
			ServerName: fmt.Sprint("n", i), Host: "127.0.0.1", Port: -1, NoSigs: true, JetStream: true, StoreDir: t.TempDir(),
			Cluster: natsserver.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: Must(net.ResolveTCPAddr("tcp", route[len("nats://"):])).Port},
			Routes:  natsserver.RoutesFromStr(strings.Join(routes, ",")),
		}))
		node.Start()
		t.Cleanup(func() {
			node.Shutdown()
			node.WaitForShutdown()
		})
		Equal(t, "ready", node.ReadyForConnections(time.Minute), true)
		nodes = append(nodes, node)
		urls = append(urls, node.ClientURL())
	}

	// This cluster has no permissions, and still shows an eavesdropper nothing.
	spy, overheard := Must(nats.Connect(strings.Join(urls, ","))), &Buffer{}
	defer spy.Close()
	Must(spy.Subscribe("examtrack.>", func(msg *nats.Msg) { Must(overheard.Write(msg.Data)) }))

	c := hub{launch(t, t.TempDir(), "centre", "--nats", strings.Join(urls, ",")), strings.Join(urls, ",")}
	killDuringUploads(t, c, func() {
		leader := nodes[0]
		for _, node := range nodes {
			if node.JetStreamIsStreamLeader("$G", "EXAMTRACK") {
				leader = node
			}
		}
		leader.Shutdown()
	})
	Equal(t, "overheard", []bool{overheard.String() != "", strings.Contains(overheard.String(), "vehicle")}, []bool{true, false})
}

func TestWhatFailsVerificationIsKeptAsideAndBlocksNothing(t *testing.T) {
	t.Parallel()
	c, off := newCentre(t), backlog(t, "01", 1, 2, 3)
	Must(off.database().ExecContext(t.Context(), "UPDATE points SET line = replace(line, ',24,26,', ',25,27,') WHERE session = 2 AND seq = 7"))
	off.holdForAYear()
	s := c.addCar("01", "sim", off.data, "--retention-days", "1")
	st := c.waitCar("01", "has sent all", func(st centre.CarStatus) bool {
		return st.Status.Centre.Backlog == 0 && len(st.Breaks) > 0 && len(c.fleet().Refused) > 0
	})
	Equal(t, "arrived", len(c.sessions()), 2)
	Equal(t, "the missing link", []int64{st.Breaks[0].From, st.Breaks[0].To}, []int64{2, 2})
	refused := c.fleet().Refused[0]
	Contains(t, refused.Problem, "points are not those")
	Must(os.Stat(filepath.Join(c.data, "refused", refused.Parcel+".zst")))

	// Retention takes what was delivered, and only that. Its seal goes to the centre too.
	s.signal(syscall.SIGTERM)
	s.boot()
	Eventually(t, "the removal arrives", func() bool {
		sent := tree(s.exported("removals"))
		return len(s.sessions()) == 1 && len(sent) > 0 && maps.Equal(tree(c.exported("removals")), sent)
	})
	Equal(t, "kept in the car", s.sessions()[0].ID.String(), refused.Session)
	Equal(t, "kept at the centre", len(c.sessions()), 2)
	gone := c.sessions()[1]
	Equal(t, "a late void", c.want(http.StatusConflict, http.MethodPost, pathOf(gone, "/void"), `{"reason": "late"}`).failure().Reason, "gone_from_car")

	// The car's removal is no excuse for a file that the centre lacks.
	OK(t, os.Remove(c.exported(day, firstStem+"0.txt")))
	OK(t, os.Remove(c.exported(day, firstStem+"0.seal")))
	own := save(t, "centre.pem", []byte(strings.Split(succeed(t, "key", "--data", c.data), "vehicle")[0]))
	Contains(t, command(t, nil, "verify", c.data, "--removed-by", own).stdout, "seals 1 to 2 are missing")
}

func TestATrackReplayedFromAnotherCarIsFlagged(t *testing.T) {
	t.Parallel()
	c := newCentre(t)
	cheat, honest := NewPort(t), NewPort(t)
	copied := c.addCar("02", cheat.Path, t.TempDir()).record(Second, cheat, Epochs(Receiver(sim.Config{Seed: 1, Start: Start.Add(time.Hour)}), 0, 100), 100, "")
	Eventually(t, "the copy arrives first", func() bool { return len(c.sessions()) == 1 })
	original := c.addCar("01", honest.Path, t.TempDir()).record(First, honest, drive(1, 100), 100, "")
	Eventually(t, "both are there", func() bool { return len(c.sessions()) == 2 })
	Contains(t, jsonOf(c.report(copied)), "replayed_track", original.ID.String())
	Equal(t, "replays found in the original", len(c.report(original).FindingsOf(exam.ReplayedTrack)), 0)
}

func TestACarSpeaksOnlyAsItselfToThePinnedCentre(t *testing.T) {
	t.Parallel()
	c := newCentre(t)
	other := c.addCar("02", "sim", t.TempDir())
	join := c.joinFile("01")
	Contains(t, fmt.Sprint(launch(t, t.TempDir(), "serve", "--source", "sim", "--vehicle", "02", "--join", join).status().Warnings), "is for vehicle 01")

	password := regexp.MustCompile(`"car-01", password: "(\w+)"`).FindStringSubmatch(succeed(t, "vehicle", "list", "--nats-users", "--data", c.data))[1]
	denied := &Buffer{}
	connect := func(user string) (*nats.Conn, error) {
		return nats.Connect(c.carsURL, nats.UserInfo(user, password), nats.Secure(&tls.Config{InsecureSkipVerify: true}),
			nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { Must(fmt.Fprintln(denied, err)) }))
	}
	for _, user := range []string{"car-02", "centre"} {
		_, err := connect(user)
		Contains(t, strings.ToLower(fmt.Sprint(err)), "authorization violation")
	}
	conn := Must(connect("car-01"))
	defer conn.Close()
	subjects := []string{"examtrack.up.02.beat", "examtrack.down.02.command", "$JS.API.STREAM.INFO.EXAMTRACK"}
	for _, subject := range subjects {
		Must(conn.SubscribeSync(subject))
		OK(t, conn.Publish(subject, nil))
	}
	Eventually(t, "each is denied", func() bool { return strings.Count(denied.String(), "Permissions Violation") == 2*len(subjects) })

	// Another centre at the address has another certificate.
	elsewhere := hub{newCentre(t).server, c.carsURL}
	misled := launch(t, t.TempDir(), "serve", "--source", "sim", "--vehicle", "01", "--join", elsewhere.joinFile("01"))
	Eventually(t, "the car refuses", func() bool { return strings.Contains(misled.log.String(), "not the pinned one") })
	misled.stop(misled.start(First), `{"score": 90}`) // and records all the same

	succeed(t, "vehicle", "remove", "02", "--data", c.data)
	Eventually(t, "the removed car is shut out", func() bool { return strings.Contains(strings.ToLower(other.log.String()), "authorization violation") })
}

func TestTheFleetPage(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		c := newCentre(t)
		first, second := c.addCar("01", "sim", t.TempDir()), c.addCar("02", "sim", t.TempDir())
		c.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
		b.open(c.url)
		b.sees("#car-02", "5.0 Hz")
		b.sees("#roster", "示例乙")
		b.sees("#car-01", "已于", "moved off")
		b.sees("#car-02", "已于", "moved off")
		b.scan(Second.CandidateID)
		b.sees("#ask-start", "示例乙")
		b.look("fleet-ask")
		b.click("#start-since")
		b.sees("#car-01", "示例乙")

		// A new computer in the second car has a new key.
		second.kill()
		b.sees("#car-02", "离线", "Stale")
		OK(t, os.RemoveAll(second.data))
		second.boot()
		second.stop(second.start(First), `{"score": 70}`)
		b.sees("#issues", "密钥已变为", "changed seal key")
		b.sees("#car-02", "等待中心管理员", "waits for an admin")
		b.look("fleet")
		Equal(t, "held back", len(c.sessions()), 0)
		evaluate[bool](b, "!!(window.confirm = () => true)")
		b.click("#issues button")

		b.click("#car-01 input")
		b.keys("90" + kb.Enter)
		b.click("#seal")
		c.waitSameFiles(4, first, second)
		b.open(c.url + "/records")
		b.sees("tbody", "示例乙")
	})
}

func TestTheFleetDemo(t *testing.T) {
	t.Parallel()
	c := hub{server: launch(t, t.TempDir(), "demo", "--fleet", "6")}
	Eventually(t, "each car's sample arrives", func() bool { return len(c.sessions()) >= 6 })
	c.waitCar("02", "sits an exam", func(st centre.CarStatus) bool { return !st.Stale && st.Status.Session != nil })
	Equal(t, "exit", c.signal(syscall.SIGTERM), 0)
}
