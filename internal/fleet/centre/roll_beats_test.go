package centre

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

var beatsSoFar atomic.Int64

// nextBeat is a beat of the first release that is later than all others.
func nextBeat() fleet.Beat {
	return fleet.Beat{Uptime: fleet.Uptime{Elapsed: time.Duration(beatsSoFar.Add(1))}}
}

func beatDuring(s exam.Session) fleet.Beat {
	beat := nextBeat()
	beat.Status.Session = &s
	return beat
}

func TestACarIsStaleAfterThreeSecondsOfSilence(t *testing.T) {
	r, clock := rollOf(t, "01")
	r.byNumber["01"].key = &shownKey{accepted: true}
	check := func(when string, stale bool, silentS float64) {
		t.Helper()
		status := r.statuses()[0]
		Equal(t, "stale "+when, status.Stale, stale)
		Equal(t, "silence "+when, status.SilentS, silentS)
		_, _, _, err := r.commandable("01")
		Equal(t, "refused commands "+when, err != nil, stale)
	}
	check("before its first beat", true, 0)
	clock.Pass(time.Hour)
	r.hear(r.byNumber["01"], nextBeat())
	check("at a beat", false, 0)
	clock.Set(Start.AddDate(1, 0, 0))
	check("after the date has jumped", false, 0)
	clock.Pass(3 * time.Second)
	check("at the limit", false, 3)
	clock.Pass(time.Millisecond)
	check("past the limit", true, 3.001)
	r.hear(r.byNumber["01"], nextBeat())
	check("at the next beat", false, 0)
}

func TestCarsAreListedInOrderAndSpeakOnlyAsThemselves(t *testing.T) {
	r, _ := rollOf(t, "03", "01", "02")
	foreign := exam.Session{ID: uuid.New(), Vehicle: "02"}
	beat := beatDuring(foreign)
	beat.Status.Vehicle = "02"
	r.hear(r.byNumber["01"], beat)

	cars := r.statuses()
	Equal(t, "order", []string{cars[0].Vehicle, cars[1].Vehicle, cars[2].Vehicle}, []string{"01", "02", "03"})
	Equal(t, "the vehicle in its status", cars[0].Status.Vehicle, "01")
	Equal(t, "the other car's status", cars[1].Status, nil)
	_, known := r.session(foreign.ID)
	Equal(t, "the session of another car is known", known, false)
}

func TestABeatThatCrossesTheAnswerToAStopDoesNotUndoIt(t *testing.T) {
	r, _ := rollOf(t, "01")
	car := r.byNumber["01"]
	running := exam.Session{ID: uuid.New(), Vehicle: "01", State: exam.Recording}
	stopped := running
	stopped.State = exam.Stopped

	r.hear(car, beatDuring(running))
	r.hearOf(car, stopped)
	r.hear(car, beatDuring(running))
	got, _ := r.session(running.ID)
	Equal(t, "session", got, stopped)
}

func TestOnlyACarsLastFewSessionsAreRemembered(t *testing.T) {
	r, _ := rollOf(t, "01")
	var ids []uuid.UUID
	for range keptSessions + 1 {
		s := exam.Session{ID: uuid.New(), Vehicle: "01"}
		r.hear(r.byNumber["01"], beatDuring(s))
		ids = append(ids, s.ID)
	}
	for i, id := range ids {
		_, known := r.session(id)
		Equal(t, "known, unless it is the oldest", known, i > 0)
	}
}
