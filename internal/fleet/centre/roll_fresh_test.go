package centre

import (
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestACapturedBeatKeepsNoCarAlive(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car, subject := c.connect("01"), fleet.Up("01", fleet.Beats)
	revives := func(beat fleet.Beat) bool {
		c.time.Pass(time.Minute)
		c.hearBeat(&nats.Msg{Subject: subject, Data: Must(car.Secret.Wrap(subject, beat))})
		return !c.statusOf("01").Stale
	}
	stamped := func(centre, run string, count int64) fleet.Beat {
		return fleet.Beat{Stamp: fleet.Stamp{Protocol: fleet.Protocol, Centre: centre, Run: run, Count: count}}
	}
	released := fleet.Beat{Uptime: fleet.Uptime{Run: "released", Elapsed: time.Second}}
	for _, step := range []struct {
		name string
		beat fleet.Beat
		want bool
	}{
		{"a new one", stamped(c.run, "first", 2), true},
		{"that again", stamped(c.run, "first", 2), false},
		{"an earlier one", stamped(c.run, "first", 1), false},
		{"one after the car's restart", stamped(c.run, "second", 1), true},
		{"one from before that", stamped(c.run, "first", 2), false},
		{"one to the centre's earlier run", stamped("earlier", "third", 1), false},
		{"one of the first release", released, true},
		{"that again", released, false},
	} {
		Equal(t, step.name+" revives the car", revives(step.beat), step.want)
	}
}

func TestACapturedPollChangesNothing(t *testing.T) {
	t.Parallel()
	c, key := runCentre(t), newKey(t)
	car, subject := c.join("01", key.Signer()), fleet.Up("01", fleet.Polls)
	for i, poll := range []fleet.Poll{car.provedPoll(newKey(t)), {Signer: newSigner(t)}} {
		name := []string{"this release", "the first"}[i]
		captured := &nats.Msg{Subject: subject, Reply: fleet.Down("01", fleet.Replies) + ".x", Data: Must(car.Secret.Wrap(subject, poll))}
		c.answerPoll(t.Context(), captured)
		Equal(t, name+": offered", c.statusOf("01").OfferedKey, poll.Signer)
		car.poll(car.provedPoll(key))
		c.answerPoll(t.Context(), captured)
		Equal(t, name+": offered again", c.statusOf("01").OfferedKey, "")
	}
}

func TestASlowLinkLengthensACommandsLife(t *testing.T) {
	r, _ := rollOf(t, "01")
	car := r.byNumber["01"]
	car.key = &shownKey{accepted: true}
	for roundTrip, want := range map[time.Duration]time.Duration{0: 2 * time.Second, 1500 * time.Millisecond: 5 * time.Second, time.Hour: 7 * time.Second} {
		beat := nextBeat()
		beat.RoundTrip = roundTrip
		r.hear(car, beat)
		_, deadline, _, err := r.commandable("01")
		OK(t, err)
		Equal(t, "life", deadline.Elapsed-beat.Uptime.Elapsed, want)
	}
}

func TestTwoComputersWithOneJoinFileAreNamedAndGetNoCommand(t *testing.T) {
	r, clock := rollOf(t, "01")
	car := r.byNumber["01"]
	hear := func(run string, count int64) {
		r.hear(car, fleet.Beat{Stamp: fleet.Stamp{Protocol: fleet.Protocol, Run: run, Count: count}})
		car.key = &shownKey{accepted: true, run: run}
	}
	hear("first", 1)
	hear("second", 1)
	Equal(t, "the problem after a restart", r.statuses()[0].Problem, "")
	hear("first", 2)
	Contains(t, r.statuses()[0].Problem, "two computers")
	_, _, _, err := r.commandable("01")
	failsWith(t, err, exam.Unavailable, "two_computers")

	clock.Pass(time.Minute)
	hear("first", 3)
	Equal(t, "the problem once one is off", r.statuses()[0].Problem, "")
}
