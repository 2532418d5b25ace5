package nmea

// RMC is the position, the motion and the date.
//
//	$GPRMC,020550.00,A,2813.9891299,N,11252.6278784,E,0.033,315.7,161117,0.0,E,A*30
type RMC struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Status     string              `json:"status"`    // A and D are valid, V is not
	Latitude   Optional[float64]   `json:"latitude"`  // degrees, south negative
	Longitude  Optional[float64]   `json:"longitude"` // degrees, west negative
	SpeedKnots Optional[float64]   `json:"speed_knots"`
	Course     Optional[float64]   `json:"course"`
	Date       Optional[Date]      `json:"date"`      // with status V it can be a factory date
	Variation  Optional[float64]   `json:"variation"` // magnetic, degrees, west negative
	Mode       string              `json:"mode"`
	NavStatus  string              `json:"nav_status"`
	Quality    Quality             `json:"quality"`
}

func decodeRMC(f *fields) RMC {
	s := RMC{
		Header:     f.head(11),
		Time:       f.clock(1),
		Status:     f.text(2),
		Latitude:   f.latitude(3),
		Longitude:  f.longitude(5),
		SpeedKnots: f.motion(7, "speed"),
		Course:     f.bearing(8, "course"),
		Date:       f.shortDate(9, false),
		Variation:  f.within(10, "variation", 360),
		Mode:       f.letter(12, "mode", modeLetters),
		NavStatus:  f.text(13),
		Quality:    statusQuality(f, 2, rmcMode(f)),
	}
	if f.letter(11, "variation", "EW") == "W" && s.Variation.Value > 0 {
		s.Variation.Value = -s.Variation.Value
	}
	return s
}

// rmcMode returns the mode as NMEA 4 would write it. There F is RTK float and R is RTK
// fixed, but in the protocol document they are estimated and differential. Only a
// line with NMEA 4's last field, the navigational status, earns the higher meaning.
func rmcMode(f *fields) string {
	mode := f.text(12)
	switch {
	case f.count >= 13:
		return mode
	case mode == "F":
		return "E"
	case mode == "R":
		return "D"
	}
	return mode
}

// valid reports whether the receiver stands by the line's date, speed and course.
func (s RMC) valid() bool { return s.Status != "V" && s.Status != "" }
