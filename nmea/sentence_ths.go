package nmea

// THS is the heading from true north, with a mode that says whether it is valid.
//
//	$GNTHS,90.00,A*20
type THS struct {
	Header
	Heading Optional[float64] `json:"heading"`
	Mode    string            `json:"mode"`
	Quality Quality           `json:"quality"`
}

func decodeTHS(f *fields) THS {
	return THS{
		Header:  f.head(2),
		Heading: f.bearing(1, "heading"),
		Mode:    f.letter(2, "validity", modeLetters),
		Quality: modeQuality(f.text(2)),
	}
}
