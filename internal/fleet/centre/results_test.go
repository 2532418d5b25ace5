package centre

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestACarGetsOnlyTheResultsThatAreNewToIt(t *testing.T) {
	var r results
	all := make([]exam.Attempt, 100)
	for i := range all {
		all[i] = exam.Attempt{Session: uuid.New(), Vehicle: "01", State: exam.Scored, Score: new(90)}
	}
	var through int64
	takeAll := func() (taken []exam.Attempt) {
		r.follow(all)
		for {
			var some []exam.Attempt
			if some, through = r.after(through, "02"); len(some) == 0 {
				return taken
			}
			Equal(t, "too many at once", len(some) > resultsAtOnce, false)
			taken = append(taken, some...)
		}
	}
	Equal(t, "at first", takeAll(), all)
	all[3].Score = new(90)
	Equal(t, "with no change", takeAll(), nil)

	gone := all[0].Session
	all[5].Score = new(80)
	all = append(all[1:], exam.Attempt{Session: uuid.New(), Vehicle: "02", State: exam.Recording})
	Equal(t, "after a removal, a correction and its own start", takeAll(), []exam.Attempt{{Session: gone, Vehicle: "01"}, all[4]})
}

func TestACandidateIsHeldForOneCar(t *testing.T) {
	r, clock := rollOf(t, "01", "02")
	var count int64
	beat := func(number string, running *exam.Session, changed ...exam.Session) {
		count++
		b := fleet.Beat{Stamp: fleet.Stamp{Protocol: fleet.Protocol, Run: "run", Count: count}, Changed: changed}
		b.Status.Session = running
		r.hear(r.byNumber[number], b)
	}
	heldBy := func() string {
		defer r.unreserve("02", First.CandidateID)
		return r.reserve("02", First.CandidateID)
	}
	session := func(state exam.State) exam.Session {
		return exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", State: state}
	}
	beat("01", nil)
	beat("02", nil)
	Equal(t, "the first to ask", r.reserve("01", First.CandidateID), "")
	Equal(t, "before that car has told of its start", heldBy(), "01")
	beat("01", nil, session(exam.Void))
	Equal(t, "after a start and a cancel between two beats", heldBy(), "")

	running := session(exam.Recording)
	beat("01", &running)
	Equal(t, "while it runs", heldBy(), "01")
	clock.Pass(time.Minute)
	Equal(t, "while that car is lost", heldBy(), "")
	beat("01", nil)
	told, _ := r.session(running.ID)
	Equal(t, "once a beat lacks it", told.State, exam.Stopped)
}
