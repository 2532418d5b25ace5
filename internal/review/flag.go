package review

import (
	"math"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Kind names a reason to look at an exam. None says that anybody is guilty.
type Kind string

// The kinds of flag.
const (
	ReplayedTrack Kind = "replayed_track"
	TwoCars       Kind = "two_cars"
	TooShort      Kind = "too_short"
	ScoreMismatch Kind = "score_mismatch"
	ItemTime      Kind = "item_time"
	Incomplete    Kind = "incomplete"
	Corrected     Kind = "corrected"
	Cancelled     Kind = "cancelled"
)

// Kinds are all kinds of flag, the worst first.
var Kinds = []Kind{ReplayedTrack, TwoCars, TooShort, ScoreMismatch, ItemTime, Incomplete, Corrected, Cancelled}

const (
	// movedM is more than a car rolls, or than a parked one's position wanders with RTK.
	movedM = 5
	// mostNamed other exams are named by the flags of one kind.
	mostNamed = 10
)

// Flag is one reason, with the figures behind it.
type Flag struct {
	Kind Kind `json:"kind"`
	// Detail tells the cases of a kind apart: "short", "long" or "still" for an item, and a finding's kind for an incomplete track.
	Detail string `json:"detail,omitempty"`
	Item   string `json:"item,omitempty"`
	// Value is the exam's own metres, seconds or score, and Expected is what it is held against.
	Value    float64 `json:"value"`
	Expected float64 `json:"expected"`

	Other        uuid.UUID `json:"other,omitzero"` // zero if that exam is not in this archive
	OtherVehicle string    `json:"other_vehicle,omitempty"`
}

// Company is what an exam is compared with.
type Company struct {
	PassMark    int
	Norms       *Norms
	Overlapping []*Exam // see [Overlaps]
	SameTrack   []*Exam // those that it repeats, and those that repeat it
}

// Flags returns all of an exam's flags, the worst first.
func (e *Exam) Flags(c Company) []Flag {
	flags := []Flag{}
	for _, kind := range Kinds {
		flags = append(flags, e.FlagsOf(kind, c)...)
	}
	return flags
}

// FlagsOf returns those of one kind. A cancelled exam was no exam, so only the fact of its drive is looked at.
func (e *Exam) FlagsOf(kind Kind, c Company) []Flag {
	switch {
	case kind == ReplayedTrack:
		return e.replays(c.SameTrack)
	case e.IsCancelled():
		return flagIf(kind == Cancelled && e.ReachM >= movedM, Flag{Kind: kind, Value: whole(e.DistanceM)})
	}
	switch kind {
	case TwoCars:
		return e.inTwoCars(c.Overlapping)
	case TooShort:
		return e.tooShort(c)
	case ScoreMismatch:
		expected := max(100-e.Deducted, 0)
		return flagIf(e.HasMarks && e.HasScore && int32(e.Score) != expected, Flag{Kind: kind, Value: float64(e.Score), Expected: float64(expected)})
	case ItemTime:
		return e.itemTimes(c.Norms)
	case Incomplete:
		return e.incomplete()
	case Corrected:
		return flagIf(e.IsCorrected, Flag{Kind: kind, Value: float64(e.Score), Expected: float64(e.FirstScore)})
	}
	return nil
}

func flagIf(holds bool, f Flag) []Flag {
	if !holds {
		return nil
	}
	return []Flag{f}
}

func whole[T float32 | float64](v T) float64 { return math.Round(float64(v)) }

func (e *Exam) replays(sameTrack []*Exam) (flags []Flag) {
	for _, other := range sameTrack[:min(len(sameTrack), mostNamed)] {
		flags = append(flags, Flag{Kind: ReplayedTrack, Other: other.ID, OtherVehicle: other.Vehicle})
	}
	if flags == nil && len(e.Repeats) > 0 {
		return []Flag{{Kind: ReplayedTrack}}
	}
	return flags
}

func (e *Exam) inTwoCars(overlapping []*Exam) (flags []Flag) {
	for _, other := range overlapping {
		sharedMS := min(e.StopMS, other.StopMS) - max(e.StartMS, other.StartMS)
		flags = append(flags, Flag{Kind: TwoCars, Value: math.Ceil(float64(sharedMS) / 1000), Other: other.ID, OtherVehicle: other.Vehicle})
	}
	return flags
}

func (e *Exam) tooShort(c Company) []Flag {
	if !e.Passed(c.PassMark) || e.Unreadable || !e.IsComplete && !e.IsIncomplete {
		return nil
	}
	usualM, known := c.Norms.distanceFor(e)
	return flagIf(known && float64(e.DistanceM) < usualM/2, Flag{Kind: TooShort, Value: whole(e.DistanceM), Expected: whole(usualM)})
}

func (e *Exam) itemTimes(norms *Norms) (flags []Flag) {
	for _, item := range e.Items {
		usual, seconds := norms.times[item.Name], float64(item.Seconds)
		known := usual.count >= enough
		var detail string
		switch {
		case item.IsStill && (!known || 2*usual.still < usual.count): // some items, such as the check of the lights, are done standing
			detail = "still"
		case known && seconds < usual.median/2:
			detail = "short"
		case known && seconds > usual.median*2:
			detail = "long"
		default:
			continue
		}
		flags = append(flags, Flag{Kind: ItemTime, Detail: detail, Item: item.Label.Value(), Value: whole(seconds), Expected: whole(usual.median)})
	}
	return flags
}

func (e *Exam) incomplete() []Flag {
	if !e.IsIncomplete {
		return nil
	}
	f := Flag{Kind: Incomplete}
	kinds := e.Findings()
	if at := slices.IndexFunc(kinds, exam.FindingKind.BreaksRule); at >= 0 {
		f.Detail = string(kinds[at])
	}
	return []Flag{f}
}

// Overlaps finds the exams that one candidate drove in two cars at once, and returns each with its others.
// attempts are in the order of [ByStart]. A cancelled one is a slip that has been put right, and is left out.
func Overlaps(attempts []*Exam) map[*Exam][]*Exam {
	const mostCompared = 100 // bounds the work for test data, in which thousands may share one ID and one time
	overlaps := map[*Exam][]*Exam{}
	for i, earlier := range attempts {
		for _, later := range attempts[i+1 : min(i+1+mostCompared, len(attempts))] {
			if later.StartMS >= earlier.StopMS {
				break
			}
			if later.Vehicle == earlier.Vehicle || earlier.IsCancelled() || later.IsCancelled() || later.State == exam.Recording {
				continue
			}
			overlaps[earlier], overlaps[later] = appendFew(overlaps[earlier], later), appendFew(overlaps[later], earlier)
		}
	}
	return overlaps
}

func appendFew(exams []*Exam, e *Exam) []*Exam {
	if len(exams) == mostNamed {
		return exams
	}
	return append(exams, e)
}
