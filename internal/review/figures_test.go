package review_test

import (
	"math"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// driving returns a minute at 5 Hz. northM gives the place at each second, or NaN for no point.
func driving(northM func(seconds float64) float64) (points []exam.Point) {
	_, metresNorth := exam.MetresPerDegree(31)
	for n := range 300 {
		if metres := northM(float64(n) / 5); !math.IsNaN(metres) {
			var p exam.Point
			p.Time = nmea.Some(nmea.Instant{UTC: Start.Add(time.Duration(n) * 200 * time.Millisecond)})
			p.Position = nmea.Position{Latitude: nmea.Some(31 + metres/metresNorth), Longitude: nmea.Some(117.0), Quality: nmea.RTKFixed}
			points = append(points, p)
		}
	}
	return points
}

func TestWhetherTheCarStoodThroughAnItem(t *testing.T) {
	parked := func(s float64) float64 { return 0.02 * math.Sin(40*s) }
	unseen := func(from, to float64) func(float64) float64 {
		return func(s float64) float64 { return map[bool]float64{true: math.NaN()}[s > from && s < to] }
	}
	for name, c := range map[string]struct {
		northM   func(float64) float64
		from, to time.Duration
		want     bool
	}{
		"parked":                          {parked, 10, 40, true},
		"driving only before and after":   {func(s float64) float64 { return min(s, 10) + max(s-40, 0) }, 10, 40, true},
		"there and back":                  {func(s float64) float64 { return max(3-math.Abs(s-25), 0) }, 10, 40, false},
		"with a gap in it":                {unseen(20, 25), 10, 40, false},
		"with a gap at its start":         {unseen(5, 15), 10, 40, false},
		"ended after the track":           {parked, 50, 90, false},
		"too short for a car to get away": {parked, 10, 11, false},
	} {
		t.Run(name, func(t *testing.T) {
			marks := []exam.Mark{{Kind: exam.ItemStart, At: Start.Add(c.from * time.Second)}, {Kind: exam.ItemEnd, At: Start.Add(c.to * time.Second)}}
			Equal(t, "still", len(Must(review.FiguresOf(exam.TrackOf(driving(c.northM)), marks)).StillItems) == 1, c.want)
		})
	}
}

func TestTheFiguresCountPointsAndTheFurthestPlace(t *testing.T) {
	points := driving(func(s float64) float64 { return 30 - math.Abs(s-30) })
	points[0].Position = nmea.Position{}
	points[1].Quality, points[2].Heading = nmea.RTKFloat, nmea.Some(90.0)
	f := Must(review.FiguresOf(exam.TrackOf(points), nil))
	f.ReachM = math.Round(f.ReachM*10) / 10
	Equal(t, "figures", f, review.Figures{Points: 300, FixedPoints: 298, HeadedPoints: 1, ReachM: 29.8})
}
