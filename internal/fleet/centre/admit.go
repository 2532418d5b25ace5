package centre

import (
	"context"
	"slices"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// maxAttempts of one candidate are passed on. The next number follows from the highest.
const maxAttempts = 20

func (c *Centre) answerAdmission(ctx context.Context, msg *nats.Msg) {
	var question fleet.Admission
	car := c.asker(msg, &question)
	if car == nil || !c.cars.isFresh(car, msg.Data) {
		return
	}
	var answer fleet.Admitted
	if _, accepted := c.cars.signersOf(car); accepted && question.Centre == c.run {
		answer = c.admit(ctx, car.number, question.Candidate, question.Starts)
	}
	c.respond(ctx, car, msg, answer)
}

// admit says what other cars know of a candidate, and for a start holds them for this one.
func (c *Centre) admit(ctx context.Context, vehicle string, candidate exam.Candidate, starts bool) fleet.Admitted {
	waiting, cancel := context.WithTimeout(ctx, c.intervals.Crossing)
	defer cancel()
	for starts {
		other := c.cars.reserve(vehicle, candidate.CandidateID)
		if other == "" {
			break
		}
		if !clock.Wait(waiting, lookEvery) {
			return fleet.Admitted{Refusal: exam.Errorf(exam.Conflict, "driving_elsewhere",
				"the candidate's exam is running in vehicle %s; stop, cancel or move that first", other)}
		}
	}
	c.noteTold(ctx)
	// A database that fails has its alarm, and must not keep a candidate from driving.
	attempts, _ := c.archive.DB.Attempts(ctx, candidate, maxAttempts)
	for i, stored := range attempts {
		if told, ok := c.cars.session(stored.Session); ok && stored.State == exam.Stopped {
			attempts[i] = told.AsAttempt() // its cancel or move may be on its way
		}
	}
	return fleet.Admitted{Elsewhere: slices.DeleteFunc(attempts, func(a exam.Attempt) bool { return a.Vehicle == vehicle })}
}

// noteTold tells the database of the sessions that the cars have told of, so that they count before they have arrived.
// If the disk takes no writes, which has its own alarm, the next call tries again.
func (c *Centre) noteTold(ctx context.Context) {
	c.noting.Lock() // so that an older state never follows a newer one
	defer c.noting.Unlock()
	attempts, again := c.cars.takeUnnoted()
	if err := c.archive.DB.NoteElsewhere(ctx, attempts); err != nil {
		again()
	}
}
