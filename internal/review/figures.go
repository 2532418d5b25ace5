package review

import (
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	// stillM is well over the noise of a fix, and well under the length of any item.
	stillM = 1
	// Through a longer time with no fix, nobody can say that the car stood.
	longestUnseen = 2 * time.Second
)

// Figures are what flags need of a track beyond its report. They are taken once, and stored.
type Figures struct {
	Points, Marks             int // that they were taken from
	FixedPoints, HeadedPoints int
	ReachM                    float64 // the furthest that the car got from its first fix
	StillItems                []int64 // when each item started throughout which the car stood, in ms since 1970
}

// FiguresOf reads a track once. It needs only each point's time, position, quality and heading.
func FiguresOf(track exam.Track, marks []exam.Mark) (Figures, error) {
	f := Figures{Marks: len(marks)}
	watches := watchesOf(marks)
	var first nmea.Position
	err := track(func(p *exam.Point) error {
		f.Points++
		if p.Heading.Valid {
			f.HeadedPoints++
		}
		if !p.HasFix() {
			return nil
		}
		if p.Quality == nmea.RTKFixed {
			f.FixedPoints++
		}
		if !first.Latitude.Valid {
			first = p.Position
		}
		f.ReachM = max(f.ReachM, exam.DistanceM(&first, &p.Position))
		for i := range watches {
			watches[i].add(p)
		}
		return nil
	})
	for _, w := range watches {
		if w.stoodThroughout() {
			f.StillItems = append(f.StillItems, w.start.UnixMilli())
		}
	}
	return f, err
}

// watch follows the car through one item.
type watch struct {
	start, end  time.Time
	seen        time.Time // the newest fix in it, or its start
	fixes       int
	from        nmea.Position
	mayHaveGone bool
}

func watchesOf(marks []exam.Mark) (watches []watch) {
	for _, item := range exam.ItemsOf(marks) {
		if item.DurationS != nil {
			start := item.Start.UTC
			watches = append(watches, watch{start: start, seen: start, end: start.Add(time.Duration(*item.DurationS * float64(time.Second)))})
		}
	}
	return watches
}

func (w *watch) add(p *exam.Point) {
	at := p.Time.Value.UTC
	if w.mayHaveGone || at.Before(w.start) || at.After(w.end) {
		return
	}
	if w.fixes == 0 {
		w.from = p.Position
	}
	w.mayHaveGone = at.Sub(w.seen) > longestUnseen || exam.DistanceM(&w.from, &p.Position) > stillM
	w.seen = at
	w.fixes++
}

// stoodThroughout is false of an item so short that a moving car would not get far in it either.
func (w *watch) stoodThroughout() bool {
	return !w.mayHaveGone && w.fixes > 0 && w.end.Sub(w.seen) <= longestUnseen && w.end.Sub(w.start) >= longestUnseen
}
