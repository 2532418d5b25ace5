package exam

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"examtrack/internal/clock"
	"examtrack/nmea"
)

// Judge returns the session's report, from its track and its events.
func (s Session) Judge(track Track, events []Event) (Report, error) {
	r := newRedater(s, events)
	report, err := r.redate(track).Judge()
	if err != nil {
		return report, err
	}
	// The silence was noted before the bulk of the points had shown when the exam started.
	events = slices.Clone(events)
	for i := range events {
		if events[i].Kind == EventSilentStart {
			events[i].At = s.StartedAt
		}
	}
	report.AddEvents(events)
	if r.misdated.Count > 0 {
		report.Add(r.finding())
	}
	return report, nil
}

// Redated returns the track for judging and drawing it. Where the receiver's stamps
// leapt by a date or an hour while the recorder saw its points arrive in step, they are
// put where they arrived. Files always keep the receiver's own stamps.
func (s Session) Redated(track Track, events []Event) Track {
	return newRedater(s, events).redate(track)
}

type redater struct {
	session Session
	steps   map[int]time.Duration // by a point's index: the measured step to it, where its stamp leapt

	misdated Finding // as the last pass over the track counted them
	example  nmea.Instant
}

func newRedater(s Session, events []Event) *redater {
	r := &redater{session: s, steps: map[int]time.Duration{}}
	for _, e := range events {
		if e.Kind == EventTimeLeap {
			r.steps[e.Count] = e.Duration
		}
	}
	return r
}

func (r *redater) redate(track Track) Track {
	return func(visit func(*Point) error) error {
		first, err := r.firstTime(track)
		if err != nil {
			return err
		}
		r.misdated = Finding{Kind: DateCorrected}
		walk := walk{steps: r.steps, now: first}
		var moved Point
		return track(func(p *Point) error {
			if !p.Time.Valid {
				return visit(p)
			}
			at := walk.next(p)
			r.count(p, at)
			if at.Equal(p.Time.Value.UTC) {
				return visit(p)
			}
			moved = *p
			moved.Time.Value = nmea.Instant{UTC: at}
			return visit(&moved)
		})
	}
}

var errFound = errors.New("found")

// firstTime returns when the first timed point arrived, counting back from the first
// whose stamp fits the exam's start. It is zero if that point's own stamp must serve.
func (r *redater) firstTime(track Track) (first time.Time, err error) {
	if len(r.steps) == 0 {
		return first, nil
	}
	walk := walk{steps: r.steps}
	err = track(func(p *Point) error {
		if !p.Time.Valid {
			return nil
		}
		walk.next(p)
		if counted := p.Time.Value.UTC.Add(-walk.elapsed); counted.Sub(r.session.StartedAt).Abs() <= clock.Leap {
			first = counted
			return errFound
		}
		return nil
	})
	if errors.Is(err, errFound) {
		return first, nil
	}
	return first, err
}

// count notes a fix whose stamp is not the exam's.
func (r *redater) count(p *Point, at time.Time) {
	s, stamp := r.session, p.Time.Value.UTC
	outside := stamp.Before(s.StartedAt.Add(-clock.Leap)) || s.StoppedAt != nil && stamp.After(s.StoppedAt.Add(clock.Leap))
	if !p.HasFix() || at.Equal(stamp) && !outside {
		return
	}
	if at.Equal(stamp) {
		at = s.StartedAt // nothing says when it arrived
	}
	if r.misdated.Count == 0 {
		r.example = p.Time.Value
	}
	r.misdated.extend(instant(at), instant(at))
}

func (r *redater) finding() Finding {
	f := r.misdated
	f.measure()
	f.Message = fmt.Sprintf("another date or hour than the exam's stands in %s, such as %s; the exam follows the bulk of its points",
		plural(f.Count, "point"), r.example)
	return f
}

// walk goes along a track's timed points, by their stamps except where those leapt.
type walk struct {
	steps   map[int]time.Duration
	now     time.Time     // of the point in hand; at first, of the first point if that is known
	elapsed time.Duration // since the first point
	stamp   nmea.Optional[time.Time]
}

func (w *walk) next(p *Point) time.Time {
	stamp := p.Time.Value.UTC
	step := stamp.Sub(w.stamp.Value)
	measured, leapt := w.steps[p.Index]
	switch {
	case !w.stamp.Valid:
		w.now = cmp.Or(w.now, stamp)
	case leapt && (step-measured).Abs() > clock.Leap:
		w.advance(measured)
	case step.Abs() > clock.Leap:
		// Nothing vouches for this step, so it stands as it is, and is judged as a gap or as going back.
		w.advance(step)
		w.now = stamp
	default:
		w.advance(step)
	}
	if stamp.Sub(w.now).Abs() <= clock.Leap {
		w.now = stamp // the stamps are right again
	}
	w.stamp = nmea.Some(stamp)
	return w.now
}

func (w *walk) advance(step time.Duration) {
	w.now = w.now.Add(step)
	w.elapsed += step
}
