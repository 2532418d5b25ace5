package nmea

import (
	"math"
	"slices"
	"time"
)

// GPSTime is the time scale of FPD, HPD and the # logs. It runs ahead of UTC
// by the leap seconds since 1980.
type GPSTime struct {
	Week    int     `json:"week"`
	Seconds float64 `json:"seconds"` // since Sunday 00:00
}

var gpsOrigin = time.Date(1980, time.January, 6, 0, 0, 0, 0, time.UTC)

// leapSeconds holds the midnight that follows each leap second.
var leapSeconds = []time.Time{
	july(1981), july(1982), july(1983), july(1985), january(1988), january(1990),
	january(1991), july(1992), july(1993), july(1994), january(1996), july(1997),
	january(1999), january(2006), january(2009), july(2012), july(2015), january(2017),
}

func january(year int) time.Time { return time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC) }
func july(year int) time.Time    { return time.Date(year, time.July, 1, 0, 0, 0, 0, time.UTC) }

// Instant converts to UTC with the leap seconds of that date.
func (g GPSTime) Instant() Instant {
	micros := time.Duration(math.Round(g.Seconds*1e6)) * time.Microsecond
	gps := gpsOrigin.Add(time.Duration(g.Week)*7*day + micros)
	for earlier, midnight := range slices.Backward(leapSeconds) {
		utc := gps.Add(-time.Duration(earlier) * time.Second)
		if after := utc.Add(-time.Second); !after.Before(midnight) {
			return Instant{UTC: after}
		}
		if !utc.Before(midnight) {
			return Instant{UTC: utc, Leap: true}
		}
	}
	return Instant{UTC: gps}
}
