package exam_test

import (
	"strings"
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestAJumpIsAMoveBeyondTheMarginOfItsQuality(t *testing.T) {
	const metresADegree = 110_883.0 // of latitude, at the yard
	// A parked car can move 0.2 m in a step of 0.2 s, if it pulls away as hard as it can brake.
	for name, c := range map[string]struct {
		quality  nmea.Quality
		speedKMH float64
		movedM   float64
		jumps    bool
	}{
		"fixed, within 0.5 m": {nmea.RTKFixed, 0, 0.65, false},
		"fixed, beyond":       {nmea.RTKFixed, 0, 0.75, true},
		"float, within 2 m":   {nmea.RTKFloat, 0, 2.15, false},
		"float, beyond":       {nmea.RTKFloat, 0, 2.25, true},
		"single, within 5 m":  {nmea.Single, 0, 5.15, false},
		"single, beyond":      {nmea.Single, 0, 5.25, true},
		"at 36 km/h, within":  {nmea.RTKFixed, 36, 2.65, false},
		"at 36 km/h, beyond":  {nmea.RTKFixed, 36, 2.75, true},
	} {
		t.Run(name, func(t *testing.T) {
			points := stepped(200, 200, 200)
			for i := range points {
				points[i].Quality, points[i].SpeedKMH = c.quality, nmea.Some(c.speedKMH)
			}
			points[3].Latitude.Value += c.movedM / metresADegree
			Equal(t, "jumps", strings.Contains(Kinds(judge(points)), "position_jump"), c.jumps)
		})
	}
}
