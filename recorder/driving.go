package recorder

import (
	"cmp"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	// leastDriveM is more than a car rolls after an exam has been stopped.
	leastDriveM = 5
	// longestHalt is more than a hill start or a red light takes. After a longer one, the car moves off anew.
	longestHalt = 2 * time.Minute
	// creep is how long a car may have been moving before that can be told from noise.
	creep = 500 * time.Millisecond
	// maxMoves are enough for the whole history.
	maxMoves = int(keptFor / time.Second)
)

// driving remembers the seconds in which the car has moved.
type driving struct {
	first  time.Time // the stamp of the first fix
	moves  []move
	anchor exam.Point // the fix at which the present second began
	from   time.Time  // when a move in that second would have begun
}

type move struct {
	from, to time.Time
	metres   float64
}

func (d *driving) add(p *exam.Point) {
	if !p.HasFix() || !p.Time.Valid {
		return
	}
	now, step := p.Time.Value.UTC, p.Time.Value.Sub(d.anchor.Time.Value)
	d.first = cmp.Or(d.first, now)
	switch {
	case step.Abs() < time.Second:
		return
	case step < 0 || step > lookBack: // this is the first fix, or one of the two stamps is wrong
		d.from = now
	default:
		if metres := exam.DistanceM(&d.anchor.Position, &p.Position); isMove(metres, step, &d.anchor, p) {
			d.moves = append(d.moves[max(len(d.moves)-maxMoves+1, 0):], move{d.from, now, metres})
		}
		d.from = now.Add(-creep)
	}
	d.anchor = *p
}

// isMove asks more of a position that is not RTK fixed, because that wanders by metres while the car stands.
func isMove(metres float64, step time.Duration, from, to *exam.Point) bool {
	const leastFixedM, walkingKMH, fastestMS = 0.1, 3, 70
	if metres < leastFixedM || metres > fastestMS*step.Seconds() {
		return false
	}
	return from.Quality == nmea.RTKFixed && to.Quality == nmea.RTKFixed || to.SpeedKMH.Value >= walkingKMH
}

// lastDrive returns the last drive between two moments, or as much of it as lies there. It is zero if there was none.
func (d *driving) lastDrive(from, to time.Time) (last move) {
	var drive move
	for _, m := range d.moves {
		if !m.to.After(from) || m.to.After(to) {
			continue
		}
		if m.from.Sub(drive.to) > longestHalt {
			drive = move{from: latest(m.from, from)}
		}
		drive.to, drive.metres = m.to, drive.metres+m.metres
		if drive.metres >= leastDriveM {
			last = drive
		}
	}
	return last
}
