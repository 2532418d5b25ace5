package nmea

// VTG is the course and speed over ground.
//
//	$GPVTG,89.68,T,,M,0.00,N,0.0,K*5F
type VTG struct {
	Header
	Course         Optional[float64] `json:"course"` // from true north
	MagneticCourse Optional[float64] `json:"magnetic_course"`
	SpeedKnots     Optional[float64] `json:"speed_knots"`
	SpeedKMH       Optional[float64] `json:"speed_kmh"`
	Mode           string            `json:"mode"`
	Quality        Quality           `json:"quality"`
}

func decodeVTG(f *fields) VTG {
	return VTG{
		Header:         f.head(8),
		Course:         f.bearing(1, "course"),
		MagneticCourse: f.bearing(3, "magnetic course"),
		SpeedKnots:     f.motion(5, "speed"),
		SpeedKMH:       f.motion(7, "speed"),
		Mode:           f.letter(9, "mode", modeLetters),
		Quality:        modeQuality(f.text(9)),
	}
}
