//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

var (
	fleetSteps = flag.Int("steps", 60, "how many random steps the fleet takes")
	fleetSeed  = flag.Uint64("fleet-seed", 13, "the seed of those steps")
)

// checkEvery steps, every fault is mended and the sides must come to agree.
const checkEvery = 30

// side is the centre or a car, with what has been done to it.
type side struct {
	*server
	name     string // a car's number
	port     *Port
	relay    *Relay
	backups  []string
	freeDisk func() // nil unless its disk takes no writes
	hasLost  bool   // data, since the last check
}

type fleetRun struct {
	*testing.T
	random  *rand.Rand
	hub     hub
	centre  *side
	cars    []*side
	exams   int
	checked map[string]map[string]int // by vehicle, the exams that both sides had at the last check
	taken   map[string]int
}

func TestAFleetConvergesAfterRandomLosses(t *testing.T) {
	t.Parallel()
	f := &fleetRun{T: t, random: rand.New(rand.NewPCG(*fleetSeed, 0)), hub: launchCentre(t, QuickDir(t)), taken: map[string]int{}}
	f.centre = &side{server: f.hub.server, name: "centre"}
	for _, number := range []string{"01", "02", "03"} {
		reached, relay := f.hub.through(Network{})
		port := NewPort(t)
		f.cars = append(f.cars, &side{server: reached.addCar(number, port.Path, QuickDir(t)), name: number, port: port, relay: relay})
	}
	for _, each := range f.sides() {
		f.backUp(each) // the centre's has every join file's secret, without which a car cannot come back by itself
	}
	for n := 1; n <= *fleetSteps; n++ {
		f.step(n)
		if n%checkEvery == 0 || n == *fleetSteps {
			f.check()
		}
	}
	t.Logf("%d exams were begun, and %d records are at the centre; steps: %v", f.exams, len(f.centre.allSessions("")), f.taken)
}

func (f *fleetRun) sides() []*side { return append([]*side{f.centre}, f.cars...) }

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

func (f *fleetRun) step(n int) {
	type step struct {
		name    string
		weight  int
		anySide bool
		take    func(*side)
	}
	var steps []step
	for _, s := range []step{
		{"exam", 14, false, f.sitExam},
		{"decision", 9, false, f.decide},
		{"slip put right", 4, false, f.putRight},
		{"outage", 2, false, func(s *side) { s.relay.Cut() }},
		{"link back", 4, false, func(s *side) { s.relay.Mend() }},
		{"pause", 4, true, func(*side) { time.Sleep(1200 * time.Millisecond) }}, // which lets the sides get part of the way
		{"keys accepted", 4, true, func(*side) { f.hub.acceptKeys() }},
		{"backup", 3, true, f.backUp},
		{"full disk", 2, true, f.fillDisk},
		{"restart", 2, true, func(s *side) { s.whileOff(syscall.SIGTERM, func() {}) }},
		{"lost key", 1, true, func(s *side) { s.whileOff(syscall.SIGKILL, func() { s.remove("seal.key") }) }},
		{"lost log", 2, true, func(s *side) { s.lose(func() { s.remove("examtrack.db-wal", "examtrack.db-shm") }) }},
		{"damaged database", 1, true, func(s *side) { s.lose(s.spoilDatabase) }},
		{"restore", 1, true, func(s *side) { s.lose(func() { f.restore(s) }) }},
		{"restore on a new disk", 1, true, func(s *side) { s.lose(func() { s.remove("."); f.restore(s) }) }},
		{"backup put in place", 1, true, func(s *side) {
			s.lose(func() { s.remove("."); OK(f, os.CopyFS(s.data, os.DirFS(pick(f.random, s.backups)))) })
		}},
	} {
		steps = append(steps, slices.Repeat([]step{s}, s.weight)...)
	}
	chosen, where := pick(f.random, steps), pick(f.random, f.cars)
	if chosen.anySide {
		where = pick(f.random, f.sides())
	}
	f.Logf("step %d: %s, %s", n, chosen.name, where.name)
	f.taken[chosen.name]++
	chosen.take(where)
}

// attempt sends a command that a fault may refuse. None may fail for a cause that the product does not know.
func (s *side) attempt(method, path, body string) (worked bool) {
	s.Helper()
	a := Must(s.try(method, path, body))
	if a.status == http.StatusInternalServerError {
		s.Fatalf("%s %s in %s: %s", method, path, s.name, a.body)
	}
	return a.status < http.StatusMultipleChoices
}

func (s *side) stopRunning(body string) {
	if running := s.status().Session; running != nil {
		s.attempt(http.MethodPost, pathOf(*running, "/stop"), body)
	}
}

// sitExam leaves some exams running, so that a backup or a checkpoint may hold half of one.
func (f *fleetRun) sitExam(s *side) {
	if s.status().Session == nil {
		f.exams++
		f.survey(s)
		candidate := person(10 + f.exams)
		candidate.Serial = fmt.Sprint("026", 1000+f.exams)
		if !s.attempt(http.MethodPost, "sessions", jsonOf(candidate)) {
			return
		}
	}
	s.waitConnected()
	epochs := s.status().Receiver.Epochs
	Must(s.port.Write(Epochs(Receiver(sim.Config{Seed: f.random.Uint64(), Start: Start.Add(time.Duration(f.taken["exam"]) * 10 * time.Second)}), 0, 20)))
	s.waitFor("the epochs are read", func(st car.Status) bool { return st.Receiver.Epochs >= epochs+20 })
	if running := s.status().Session; running != nil && f.random.IntN(2) == 0 {
		s.attempt(http.MethodPost, pathOf(*running, "/marks"), `{"kind": "deduction", "deduction": 10}`)
	}
	if ending := f.random.IntN(4); ending > 0 {
		s.stopRunning([]string{"", `{"score": 90}`, `{"score": 70}`}[ending-1])
	}
}

// survey gives some exams a new model in their car, and some a new site from the centre. verify then finds any that a side lacks.
func (f *fleetRun) survey(car *side) {
	switch name := fmt.Sprint("version ", f.exams); f.exams % 4 {
	case 1:
		car.attempt(http.MethodPut, "vehicles/"+car.name+"/model", string(rig.ModelFile(name)))
	case 2:
		f.centre.attempt(http.MethodPut, "site", string(rig.SiteFile(name)))
	}
}

// decide scores, corrects or voids one of a car's last exams, in the car or from the centre.
func (f *fleetRun) decide(car *side) {
	at := pick(f.random, []*side{car, car, f.centre})
	sessions := at.allSessions(car.name)
	if len(sessions) == 0 {
		return
	}
	session := pick(f.random, sessions[:min(len(sessions), 6)])
	if f.random.IntN(4) == 0 {
		at.attempt(http.MethodPost, pathOf(session, "/void"), `{"reason": "a stand-in drove"}`)
	} else {
		at.attempt(http.MethodPut, pathOf(session, "/score"), fmt.Sprintf(`{"score": %d, "reason": "appeal"}`, 60+10*f.random.IntN(5)))
	}
}

// putRight moves or cancels one of a car's exams that have no score. A move keeps the serial number, by which the test knows an exam.
func (f *fleetRun) putRight(car *side) {
	at := pick(f.random, []*side{car, f.centre})
	sessions := slices.DeleteFunc(at.allSessions(car.name), func(s exam.Session) bool { return s.CheckUndecided() != nil })
	if len(sessions) == 0 {
		return
	}
	session, to := pick(f.random, sessions), person(1+f.random.IntN(3))
	to.Serial = session.Serial
	if f.random.IntN(4) == 0 {
		at.attempt(http.MethodPost, pathOf(session, "/cancel"), `{"reason": "started by mistake"}`)
	} else {
		at.attempt(http.MethodPut, pathOf(session, "/candidate"), jsonOf(to))
	}
}

func (f *fleetRun) fillDisk(s *side) {
	if s.freeDisk == nil {
		s.freeDisk = s.refuseWrites()
		return
	}
	s.freeDisk()
	s.freeDisk = nil
}

func (f *fleetRun) backUp(s *side) {
	s.backups = append(s.backups, filepath.Join(QuickDir(f), "backup"))
	succeed(f, "backup", s.backups[len(s.backups)-1], "--data", s.data)
}

func (f *fleetRun) restore(s *side) {
	succeed(f, "restore", pick(f.random, s.backups), "--data", s.data)
}

func (s *side) whileOff(signal syscall.Signal, do func()) {
	s.freeDisk = nil // the limit ends with the process
	s.server.whileOff(signal, do)
}

func (s *side) lose(do func()) {
	s.hasLost = true
	s.whileOff(syscall.SIGKILL, do)
}

func (s *server) allSessions(vehicle string) (all []exam.Session) {
	for cursor := ""; ; {
		page := as[exam.Page](s.get("sessions?limit=500&vehicle=" + vehicle + "&cursor=" + cursor))
		all, cursor = append(all, page.Sessions...), page.Next
		if cursor == "" {
			return all
		}
	}
}

// decisions gives each of a car's exams as one line, sorted.
func (s *side) decisions(vehicle string) (lines []string) {
	for _, each := range s.allSessions(vehicle) {
		lines = append(lines, fmt.Sprint(each.Serial, " ", each.ID, " ", each.CandidateID, " ", each.State, " ", each.FileName, " ", each.Points))
	}
	slices.Sort(lines)
	return lines
}

// notePoints notes each of a car's exams by its serial number, with the most points that any record of it has.
func (s *side) notePoints(vehicle string, most map[string]int) {
	for _, each := range s.allSessions(vehicle) {
		most[each.Serial] = max(most[each.Serial], each.Points)
	}
}

// seals returns the names of the seals on a side's disk, by their hashes.
func (s *side) seals() map[string]string {
	names := map[string]string{}
	for name, content := range tree(s.exported()) {
		if strings.HasSuffix(name, seal.Ending) {
			names[seal.Hash([]byte(content))] = name
		}
	}
	return names
}

// check mends what a person would: the network, the disks, exams that still run, and keys that wait. The rest is the product's to do.
func (f *fleetRun) check() {
	due, seals := map[string]map[string]int{}, map[string]string{}
	for _, each := range f.sides() {
		if each.freeDisk != nil {
			f.fillDisk(each)
		}
		maps.Copy(seals, each.seals())
	}
	for _, car := range f.cars {
		due[car.name] = map[string]int{}
		if !car.hasLost || !f.centre.hasLost {
			maps.Copy(due[car.name], f.checked[car.name])
		}
		car.notePoints(car.name, due[car.name])
		f.centre.notePoints(car.name, due[car.name])
		car.relay.Mend()
		car.stopRunning("")
	}
	f.waitUntilNone(func() string {
		f.hub.acceptKeys()
		return f.disagreement(seals)
	})

	f.checked = map[string]map[string]int{}
	for _, car := range f.cars {
		f.checked[car.name] = map[string]int{}
		f.centre.notePoints(car.name, f.checked[car.name])
		for serial, points := range due[car.name] {
			arrived, isThere := f.checked[car.name][serial]
			Equal(f, fmt.Sprintf("the centre has exam %s, with %d points or more", serial, points), isThere && arrived >= points, true)
		}
		f.checkOnce(car)
	}
	trusted := f.hub.keyFile()
	for _, each := range f.sides() {
		each.hasLost = false
		if len(each.seals()) > 0 {
			Contains(f, succeed(f, "verify", each.data, "--trust", trusted), " 0 failed, 0 breaks")
		}
	}
}

// checkOnce allows a second record only of an exam that a restored car has ended or moved again, with other points or a seal of its own.
func (f *fleetRun) checkOnce(car *side) {
	bySerial := map[string][]exam.Session{}
	for _, each := range f.centre.allSessions(car.name) {
		bySerial[each.Serial] = append(bySerial[each.Serial], each)
		state := as[struct{ Seal archive.Check }](f.centre.get(pathOf(each, ""))).Seal
		// An exam that was voided with no score has no track file, so its seal may be all that any side has left.
		if state.Bad() && (each.Points > 0 || each.State != exam.Void) {
			f.Fatalf("exam %s at the centre: %+v", each.Serial, state)
		}
	}
	for serial, records := range bySerial {
		restarted := slices.ContainsFunc(records, func(s exam.Session) bool {
			kinds := Kinds(f.centre.report(s))
			return strings.Contains(kinds, "restart") || strings.Contains(kinds, "candidate_changed")
		})
		if len(records) > 1 && !restarted {
			f.Fatalf("exam %s is at the centre %d times", serial, len(records))
		}
	}
}

// disagreement returns what the sides have yet to agree on, or "".
func (f *fleetRun) disagreement(seals map[string]string) string {
	for _, car := range f.cars {
		if link := *car.status().Centre; !link.Connected || link.KeyPending || link.Backlog+link.Refused > 0 || link.Error != "" {
			return fmt.Sprintf("the link of %s is %+v; refused: %+v", car.name, link, f.hub.fleet().Refused)
		}
		if inCar, atCentre := car.decisions(car.name), f.centre.decisions(car.name); !slices.Equal(inCar, atCentre) {
			return fmt.Sprintf("%s has\n%s\nand the centre\n%s", car.name, strings.Join(inCar, "\n"), strings.Join(atCentre, "\n"))
		}
		maps.Copy(seals, car.seals())
	}
	atCentre, inCars := f.centre.seals(), map[string]string{}
	for _, car := range f.cars {
		maps.Copy(inCars, car.seals())
	}
	maps.Copy(seals, atCentre)
	for hash, name := range seals {
		if atCentre[hash] == "" || inCars[hash] == "" {
			return fmt.Sprintf("the seal %s is %q at the centre and %q in its car", name, atCentre[hash], inCars[hash])
		}
	}
	for _, each := range f.sides() {
		if unsettled := Must(each.try(http.MethodGet, "status", "")); strings.Contains(string(unsettled.body), "export_failing") {
			return each.name + " has files to write"
		}
	}
	return ""
}

// waitUntilNone is Eventually for a condition that says what is missing. It must hold twice, because a seal's track file follows it.
func (f *fleetRun) waitUntilNone(missing func() string) {
	held := 0
	for deadline := time.Now().Add(2 * time.Minute); held < 2; time.Sleep(100 * time.Millisecond) {
		held++
		if what := missing(); what != "" {
			held = 0
			if time.Now().After(deadline) {
				f.Fatal("the fleet has not converged: ", what)
			}
		}
	}
}
