package web

import (
	"context"
	"crypto/pbkdf2"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/account"
	"examtrack/internal/archive"
	"examtrack/internal/atomicfile"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"

	"github.com/google/uuid"
)

// A fixture is a real server on a real car or centre. Requests reach it with no socket between.
type fixture struct {
	*server
	http   http.Handler
	log    *Buffer
	clock  *Clock
	car    *rig.Car       // vehicle 01
	hub    *centre.Centre // nil in a car
	unlink func()         // cuts vehicle 01 off from the centre
	last   uuid.UUID      // of the newest exam that examIn has made
	epochs int            // how many its receiver has sent
}

// inCar returns a car's server, with the kiosk allowed and an account for each role.
func inCar(t *testing.T) *fixture {
	f, config := newFixture(t)
	f.car = rig.NewCar(t, config.Archive, "01")
	config.Car, config.Kiosk = f.car.Car, true
	f.server = newServer(config, carStation{config.Car}, true)
	f.http = f.handler()
	return f
}

// atCentre returns a centre's server, with vehicle 01 linked and an account for each role.
func atCentre(t *testing.T) *fixture {
	f, config := newFixture(t)
	config.Archive.CarKeys = centre.Registry(config.Archive.Data.Vehicles()).Keys
	intervals := centre.DefaultIntervals
	intervals.Refresh, intervals.Answer, intervals.Arrival = 50*time.Millisecond, time.Minute, time.Minute
	intervals.Crossing = 2 * time.Second
	f.hub = Must(centre.New(t.Context(), config.Archive, centre.Config{Listen: "127.0.0.1:0", Clock: f.clock, Intervals: intervals}))
	runUntilTheEnd(t, f.hub.Run)
	config.Centre = f.hub
	f.server = newServer(config, centreStation{f.hub}, true)
	f.http = f.handler()
	f.car, f.unlink = f.link(t, "01")
	return f
}

func newFixture(t *testing.T) (*fixture, Config) {
	f := &fixture{log: &Buffer{}, clock: NewClock(Start)}
	logger := slog.New(slog.NewTextHandler(f.log, nil))
	a := rig.Archive(t, archive.Config{Clock: f.clock, Logger: logger})
	accounts := account.List{quickUser("li")}
	for _, role := range []account.Role{account.Auditor, account.Operator, account.Admin} {
		name := string(role)
		accounts = append(accounts, account.Account{ID: name, Kind: account.Token, Name: name, Role: role, Hash: account.HashSecret(tokenOf(role))})
	}
	OK(t, os.WriteFile(string(a.Data.Accounts()), Must(json.Marshal(accounts)), 0o600))
	return f, Config{Archive: a, Accounts: a.Data.Accounts(), Logger: logger}
}

const password = "correct horse"

// quickUser returns an operator whose password takes one iteration. At full strength each login would take most of a second.
func quickUser(id string) account.Account {
	hash := Must(pbkdf2.Key(sha256.New, password, []byte(id), 1, sha256.Size))
	return account.Account{ID: id, Kind: account.User, Name: "li", Role: account.Operator, Iterations: 1, Hash: hex.EncodeToString(hash)}
}

func tokenOf(role account.Role) string { return "ext_" + string(role) }

func runUntilTheEnd(t *testing.T, task func(context.Context) error) (stop func()) {
	return rig.Run(t, func(ctx context.Context) {
		if err := task(ctx); err != nil {
			t.Error(err)
		}
	})
}

// link joins a new car to the centre, which has pinned the given keys for it already, and returns once it is heard.
func (f *fixture) link(t *testing.T, number string, pinned ...string) (c *rig.Car, unlink func()) {
	join := fleet.Join{Vehicle: number, URL: f.hub.URL(), Secret: fleet.NewSecret(), Certificate: Must(centre.Pin(f.Archive.Data.FleetCertificate(), ""))}
	OK(t, atomicfile.UpdateJSON(f.Archive.Data.Vehicles(), func(all *centre.Vehicles) error {
		if *all == nil {
			*all = centre.Vehicles{}
		}
		(*all)[number] = centre.Vehicle{Secret: join.Secret, Signers: pinned}
		return nil
	}))
	c = rig.NewCar(t, rig.Archive(t, archive.Config{Clock: f.clock}), number)
	Eventually(t, "the centre knows the car", func() bool { return f.seenByCentre(number).Vehicle == number })

	intervals := uplink.DefaultIntervals
	intervals.Beat, intervals.Idle, intervals.Retry = 50*time.Millisecond, 200*time.Millisecond, 20*time.Millisecond
	intervals.Admit = time.Minute
	unlink = rig.Run(t, uplink.New(c.Car, uplink.Config{Join: join, Clock: f.clock, Intervals: intervals}).Run)
	Eventually(t, "the centre hears the car", func() bool { return !f.seenByCentre(number).Stale })
	return c, unlink
}

func (f *fixture) seenByCentre(number string) centre.CarStatus {
	for _, status := range f.hub.Status().Cars {
		if status.Vehicle == number {
			return status
		}
	}
	return centre.CarStatus{}
}

// examIn returns an exam of First in vehicle 01 that is recording, stopped, or scored with 90.
// That is the newest exam while it stays in that state, and otherwise a new one. No other exam is left running.
func (f *fixture) examIn(t *testing.T, state exam.State) exam.Session {
	t.Helper()
	if s, err := f.car.Session(t.Context(), f.last); err == nil && s.State == state && (state == exam.Recording || f.car.Status().Session == nil) {
		return s
	}
	return f.newExam(t, state)
}

// newExam starts an exam, or takes over the running one. It drives for two seconds, and leaves the exam in that state.
func (f *fixture) newExam(t *testing.T, state exam.State) exam.Session {
	t.Helper()
	s, _, err := f.station.Start(t.Context(), First, "01", "tester")
	OK(t, err)
	f.last = s.ID
	f.car.Send(f.nextStream())
	switch state {
	case exam.Stopped:
		return Must(f.station.Stop(t.Context(), s.ID, nil, "tester"))
	case exam.Scored:
		return Must(f.station.Stop(t.Context(), s.ID, new(90), "tester"))
	}
	return s
}

// nextStream returns the next two seconds of the car's drive.
func (f *fixture) nextStream() []byte {
	f.epochs += 10
	return Epochs(Receiver(sim.Config{}), f.epochs-10, f.epochs)
}

// stored puts a finished exam straight into the server's archive.
func (f *fixture) stored(t *testing.T, e rig.Exam) exam.Session { return rig.Settled(t, f.Archive, e) }

// tamper runs SQL on the server's database, as an outside program could.
func (f *fixture) tamper(t *testing.T, statement string) {
	db := Must(sql.Open("sqlite", f.Archive.Data.Database()))
	defer db.Close()
	Must(db.ExecContext(t.Context(), statement))
}

// refuseInserts makes every insert into a table fail, as a full disk would.
func (f *fixture) refuseInserts(t *testing.T, table string) {
	f.tamper(t, "CREATE TRIGGER refuse_"+table+" BEFORE INSERT ON "+table+" BEGIN SELECT raise(ABORT, 'no room'); END")
}

// lastAudit returns the actor, action and detail of the newest entry in the audit log.
func (f *fixture) lastAudit(t *testing.T) string {
	entries, _, err := f.db.AuditLog(t.Context(), 0)
	OK(t, err)
	return strings.TrimSpace(entries[0].Actor + " " + entries[0].Action + " " + entries[0].Detail)
}

func pathOf(s exam.Session) string { return api + "/sessions/" + s.ID.String() }

const (
	startFirst = `{"candidate_id": "999999199001010016", "serial": "0260105000001", "vehicle": "01"}`
	rosterFile = "candidate_id,serial\n999999199502020028,0260105000002\n"
	siteFile   = `{"type": "LineString", "coordinates": [[117, 31], [117.001, 31.001]]}`
)
