package recorder

import (
	"time"

	"examtrack/exam"
)

// An input is one thing that the loop has made of the receiver's bytes. A session is made of nothing
// else, so one that is given the inputs of the past ends up as if it had been running then.
type input struct {
	kind inputKind
	moment

	raw    []byte     // inputRaw
	epoch  epochStart // inputEpoch
	point  arrived    // inputPoint
	event  exam.Event // inputEvent
	counts lineCounts // inputCounts
}

type inputKind byte

const (
	inputRaw inputKind = iota
	inputEpoch
	inputPoint
	inputEvent
	inputCounts
)

// moment is a reading of both of the computer's clocks.
type moment struct {
	monotonic time.Time
	computer  time.Time
}

// epochStart says that an epoch has begun. Its index, like a point's, counts on through every stream of this run.
type epochStart struct {
	index int
	lead  int // how many of the raw bytes so far are this epoch's
}

// lineCounts are the lines that could not be used since the last such input, and how the stream stands.
type lineCounts struct {
	damaged, unread int
	lostAtEnd       int
	assumedOrder    bool
}

func (s *session) take(in *input) {
	switch in.kind {
	case inputRaw:
		s.addRaw(in.raw)
	case inputPoint:
		s.addPoint(in.point)
	case inputEvent:
		s.noteSource(in.event)
	case inputCounts:
		s.troubles.count(in.counts)
	case inputEpoch: // only a start in the past needs it
	}
}
