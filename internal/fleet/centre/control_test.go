package centre

import (
	"errors"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// answerNext has the car answer one command, and returns where that command will appear.
func (car *testCar) answerNext(outcome fleet.Outcome) <-chan fleet.Command {
	got := make(chan fleet.Command, 1)
	subscription := Must(car.conn.Subscribe(fleet.Down(car.Vehicle, fleet.Commands), func(msg *nats.Msg) {
		var cmd fleet.Command
		err := car.Secret.Unwrap(msg.Subject, msg.Data, &cmd)
		got <- cmd
		if err := errors.Join(err, car.Secret.Respond(msg, outcome)); err != nil {
			car.t.Error(err)
		}
	}))
	OK(car.t, errors.Join(subscription.AutoUnsubscribe(1), car.conn.Flush()))
	return got
}

func failsWith(t *testing.T, err error, code exam.Code, reason string) {
	t.Helper()
	if got, ok := errors.AsType[*exam.Error](err); !ok || got.Code != code || got.Reason != reason {
		t.Fatalf("got %#v, want %s and %s", err, code, reason)
	}
}

func TestEachCommandGoesToItsCarWithADeadlineByThatCarsClock(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.join("01", newSigner(t))
	car.beat(fleet.Beat{Uptime: fleet.Uptime{Run: "run", Elapsed: time.Minute}})
	c.time.Pass(time.Second)
	deadline := fleet.Uptime{Run: "run", Elapsed: time.Minute + time.Second + 2*time.Second} // the beat, the silence and the command's life
	running := exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", State: exam.Recording}
	scored := running
	scored.State, scored.Score = exam.Scored, new(90)

	t.Run("start", func(t *testing.T) {
		sent := car.answerNext(fleet.Outcome{Session: running, Created: true})
		typed := First
		typed.Serial = " " + typed.Serial
		s, created, err := c.Start(t.Context(), typed, "０１", "tester")
		OK(t, err)
		Equal(t, "command", <-sent, fleet.Command{Deadline: deadline, Start: &First, Actor: "tester"})
		Equal(t, "session", s, running)
		Equal(t, "created", created, true)
	})
	t.Run("mark, before the session has arrived", func(t *testing.T) {
		given, noted := exam.Mark{Kind: exam.ItemStart}, exam.Mark{Kind: exam.ItemStart, At: Start}
		sent := car.answerNext(fleet.Outcome{Mark: noted})
		Equal(t, "mark", Must(c.Mark(t.Context(), running.ID, given)), noted)
		Equal(t, "command", <-sent, fleet.Command{Deadline: deadline, Session: running.ID, Mark: &given})
	})
	t.Run("stop", func(t *testing.T) {
		sent := car.answerNext(fleet.Outcome{Session: scored})
		Equal(t, "session", Must(c.Stop(t.Context(), running.ID, new(90), "tester")), scored)
		Equal(t, "command", <-sent, fleet.Command{Deadline: deadline, Session: running.ID, Stop: true, Score: new(90), Actor: "tester"})
		Equal(t, "read back", Must(c.Session(t.Context(), running.ID)), scored)
	})
	t.Run("revise", func(t *testing.T) {
		revision := exam.Revision{Score: new(90), Reason: "appeal", Actor: "tester"}
		sent := car.answerNext(fleet.Outcome{Session: scored})
		Equal(t, "session", Must(c.Revise(t.Context(), running.ID, revision)), scored)
		Equal(t, "command", <-sent, fleet.Command{Deadline: deadline, Session: running.ID, Revise: &revision})
	})
	t.Run("the car's refusal is passed on", func(t *testing.T) {
		car.answerNext(fleet.Outcome{Error: exam.Errorf(exam.Conflict, "already_recording", "busy")})
		_, _, err := c.Start(t.Context(), Second, "01", "tester")
		failsWith(t, err, exam.Conflict, "already_recording")
	})
	t.Run("an exam that the car no longer has is a conflict", func(t *testing.T) {
		car.answerNext(fleet.Outcome{Error: exam.Errorf(exam.NotFound, "no_session", "none")})
		_, err := c.Revise(t.Context(), running.ID, exam.Revision{Reason: "cheating"})
		failsWith(t, err, exam.Conflict, "gone_from_car")
	})
	t.Run("a car that has just left is offline", func(t *testing.T) {
		_, _, err := c.Start(t.Context(), First, "01", "tester")
		failsWith(t, err, exam.Unavailable, "offline")
	})
	t.Run("a stale car is sent nothing", func(t *testing.T) {
		sent := car.answerNext(fleet.Outcome{Session: running})
		c.time.Pass(3 * time.Second)
		_, _, err := c.Start(t.Context(), First, "01", "tester")
		failsWith(t, err, exam.Unavailable, "offline")
		Equal(t, "commands", len(sent), 0)
	})
	t.Run("an unknown car", func(t *testing.T) {
		_, _, err := c.Start(t.Context(), First, "02", "tester")
		failsWith(t, err, exam.Invalid, "no_vehicle")
	})
	t.Run("an unknown session", func(t *testing.T) {
		_, err := c.Stop(t.Context(), uuid.New(), nil, "tester")
		Equal(t, "code", exam.CodeOf(err), exam.NotFound)
	})
	t.Run("the centre revises its own exam with no car", func(t *testing.T) {
		own := rig.Settled(t, c.archive, rig.Exam{})
		Equal(t, "score", Must(c.Revise(t.Context(), own.ID, exam.Revision{Score: new(80), Actor: "tester"})).Score, new(80))
		Equal(t, "time", Must(c.archive.DB.Revisions(t.Context(), own.ID))[0].At, c.time.Now())
	})
}

func TestACommandWithNoAnswerMayHaveBeenCarriedOut(t *testing.T) {
	t.Parallel()
	c := runCentre(t, func(i *Intervals) { i.Answer = time.Millisecond })
	car := c.join("01", newSigner(t))
	Must(car.conn.SubscribeSync(fleet.Down("01", fleet.Commands)))
	car.beat(fleet.Beat{})
	_, _, err := c.Start(t.Context(), First, "01", "tester")
	failsWith(t, err, exam.Unavailable, "no_answer")
}
