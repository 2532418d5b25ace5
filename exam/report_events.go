package exam

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// AddEvents adds the findings that only the recorder, or the reader of a log, could see.
func (r *Report) AddEvents(events []Event) {
	var findings []Finding
	for _, e := range events {
		if f, ok := r.findingOf(e, events); ok {
			findings = append(findings, f)
		}
		if last := len(findings) - 1; e.Kind == EventResume && last >= 0 && findings[last].Kind == Restart {
			findings[last].End = instant(e.At.Add(e.Duration))
			findings[last].measure()
		}
	}
	if damage := sumOf(events, EventDamage, DamagedLines); damage.Count > 0 {
		damage.Message = plural(damage.Count, "damaged line") + " kept out of the track"
		if damage.Count > 3*r.Points {
			damage.Message += "; if this equipment never sends a right checksum, use --checksum lenient"
		}
		findings = append(findings, damage)
	}
	if unread := sumOf(events, EventUnread, UnreadLines); unread.Count > 0 {
		unread.Message = plural(unread.Count, "line") + " with a right checksum could not be read, or only in part"
		findings = append(findings, unread)
	}
	r.Add(findings...)
}

// sumOf makes one finding of all events of a kind.
func sumOf(events []Event, of EventKind, kind FindingKind) Finding {
	sum := Finding{Kind: kind}
	for _, e := range events {
		if e.Kind != of {
			continue
		}
		sum.End = instant(e.At)
		if !sum.Start.Valid {
			sum.Start = sum.End
		}
		sum.Count += e.Count
	}
	sum.measure()
	return sum
}

func (r *Report) findingOf(e Event, all []Event) (Finding, bool) {
	has := func(kind EventKind) bool {
		return slices.ContainsFunc(all, func(e Event) bool { return e.Kind == kind })
	}
	switch e.Kind {
	case EventLostAtStart:
		f, isGap := r.lostAtEdge(e)
		return f, isGap && !has(EventSilentStart) // which reports the same gap
	case EventLostAtEnd:
		f, isGap := r.lostAtEdge(e)
		return f, isGap && !has(EventSilentStop)
	case EventAssumedOrder:
		const message = "the bytes begin with a sentence that has no time, so headings and speeds may be one epoch off"
		return Finding{Kind: AssumedOrder, Message: message}, r.ComposedPoints > 0
	}
	return e.finding()
}

// lostAtEdge takes unusable lines at either end for a gap, if they would have filled over a second.
func (r *Report) lostAtEdge(e Event) (f Finding, isGap bool) {
	const leastRateHz = 5
	seconds := round(float64(e.Count)/cmp.Or(r.RateHz, leastRateHz), 3)
	f = Finding{Kind: Gap, Count: e.Count, Detail: string(e.Kind), DurationS: seconds}
	length, where := time.Duration(seconds*float64(time.Second)), "after the last point"
	if e.Kind == EventLostAtStart {
		length, where = -length, "before the first point"
	}
	if !e.At.IsZero() {
		f.Start, f.End = instant(e.At.Add(min(length, 0))), instant(e.At.Add(max(length, 0)))
	}
	f.Message = fmt.Sprintf("only damaged or unread lines for %.1f s %s", seconds, where)
	return f, seconds > 1
}

func (e Event) finding() (Finding, bool) {
	f := Finding{Kind: Gap, Start: instant(e.At), End: instant(e.At.Add(e.Duration)), Count: e.Count}
	f.measure()
	switch e.Kind {
	case EventSilentStart:
		f.Message = fmt.Sprintf("no point for %.1f s after the start", f.DurationS)
	case EventSilentStop:
		f.Message = fmt.Sprintf("no point for %.1f s before the stop", f.DurationS)
	case EventCutShort:
		f.Message = "the recorder went off before the exam was stopped, so whatever followed is missing"
	case EventOverflow:
		f.Message = plural(e.Count, "point") + " and their raw bytes lost: the disk failed for longer than memory could hold"
	case EventRestart:
		f.Kind, f.Message = Restart, "the recorder restarted"
	case EventTimeLimit:
		f.Kind, f.Message = TimeLimit, fmt.Sprintf("nobody stopped the session, so it ended at the limit of %s", e.Duration)
	case EventClock:
		f.Kind = ClockMismatch
		f.Message = fmt.Sprintf("the computer's clock is %+d s from satellite time; the track follows the satellites", e.Count)
	case EventSecondSender:
		f.Kind, f.Message = SecondSender, e.Detail
	case EventLateStart:
		f.Kind, f.Detail = LateStart, e.Detail
		f.Message = fmt.Sprintf("%s started the session %.0f s in the past, from the points that the car held", cmp.Or(e.Detail, "somebody"), f.DurationS)
	case EventMove:
		m := e.move()
		f.Kind, f.Detail, f.Message = CandidateChanged, m.Actor, fmt.Sprintf("%s moved the session %s", cmp.Or(m.Actor, "somebody"), m)
	default:
		return Finding{}, false
	}
	if f.Kind == Gap {
		f.Detail = string(e.Kind)
	}
	return f, true
}
