package trackfile

import (
	"bufio"

	"examtrack/exam"
)

// A place says where a point lies in its stretch: the run of points that a
// line may join. A lone point is both first and last.
type place struct{ first, last bool }

// writeStretches writes what draw makes of each point that has a position.
func writeStretches(w *bufio.Writer, track exam.Track, draw func(b []byte, p *exam.Point, at place) []byte) error {
	pace, err := track.Pace()
	if err != nil {
		return err
	}
	var (
		held  exam.Point // whether it is last shows only at the next point
		first bool
		text  []byte
	)
	advance := func(next *exam.Point) (err error) {
		joined := pace.Joins(&held, next)
		if held.HasFix() {
			text = draw(text[:0], &held, place{first: first, last: !joined})
			_, err = w.Write(text)
		}
		held, first = *next, !joined
		return err
	}
	if err := track(advance); err != nil {
		return err
	}
	return advance(&exam.Point{})
}

func appendCoordinates(b []byte, p *exam.Point) []byte {
	b = append(appendNumber(b, p.Longitude.Value), ',')
	b = appendNumber(b, p.Latitude.Value)
	if p.HeightM.Valid {
		b = appendNumber(append(b, ','), p.HeightM.Value)
	}
	return b
}
