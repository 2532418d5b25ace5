package recorder

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestWhenACarMovedOff(t *testing.T) {
	// A leg is so many seconds due north. One that is not RTK fixed wanders, and says that it stands.
	type leg struct {
		seconds int
		ms      float64
		wanders bool
	}
	const never = -1
	for name, c := range map[string]struct {
		legs      []leg
		notBefore float64
		want      float64 // seconds
	}{
		"it stands":                       {legs: []leg{{seconds: 60}}, want: never},
		"its position wanders":            {legs: []leg{{60, 1, true}}, want: never},
		"it rolls a few metres":           {legs: []leg{{seconds: 10}, {4, 1, false}, {seconds: 10}}, want: never},
		"it creeps":                       {legs: []leg{{seconds: 10}, {30, 0.2, false}}, want: 9.5},
		"it drives and then stands":       {legs: []leg{{seconds: 10}, {10, 3, false}, {seconds: 600}}, want: 9.5},
		"it halts on the way":             {legs: []leg{{seconds: 10}, {10, 3, false}, {seconds: 90}, {10, 3, false}}, want: 9.5},
		"it moves off again after a wait": {legs: []leg{{seconds: 10}, {10, 3, false}, {seconds: 180}, {10, 3, false}}, want: 199.5},
		"it only rolls after that wait":   {legs: []leg{{seconds: 10}, {10, 3, false}, {seconds: 180}, {2, 1, false}}, want: 9.5},
		"it drives on after an exam":      {legs: []leg{{30, 3, false}}, notBefore: 20, want: 20},
		"it only brakes after an exam":    {legs: []leg{{21, 3, false}, {seconds: 10}}, notBefore: 20, want: never},
	} {
		t.Run(name, func(t *testing.T) {
			var d driving
			now, north := Start, 0.0
			for _, l := range c.legs {
				for range 5 * l.seconds {
					p := exam.Point{}
					p.Time, p.Quality = nmea.Some(nmea.Instant{UTC: now}), nmea.RTKFixed
					p.Latitude, p.Longitude = nmea.Some(31+north/110_900), nmea.Some(117.0)
					if l.wanders {
						p.Quality = nmea.Single
					}
					d.add(&p)
					now, north = now.Add(200*time.Millisecond), north+l.ms/5
				}
			}
			got := float64(never)
			if drive := d.lastDrive(Start.Add(time.Duration(c.notBefore)*time.Second), now); drive.metres > 0 {
				got = drive.from.Sub(Start).Seconds()
			}
			Equal(t, "seconds", got, c.want)
		})
	}
}
