package nmea

// HDM is the heading from magnetic north. It never stands in for true heading.
//
//	$HCHDM,238,M
type HDM struct {
	Header
	MagneticHeading Optional[float64] `json:"magnetic_heading"`
}

func decodeHDM(f *fields) HDM {
	f.letter(2, "reference", "M")
	return HDM{
		Header:          f.head(2),
		MagneticHeading: f.bearing(1, "magnetic heading"),
	}
}
