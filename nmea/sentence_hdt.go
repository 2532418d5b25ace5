package nmea

// HDT is the heading from true north.
//
//	$GPHDT,98.397404,T*39
type HDT struct {
	Header
	Heading Optional[float64] `json:"heading"` // absent until the receiver has a heading
}

func decodeHDT(f *fields) HDT {
	f.letter(2, "reference", "T")
	return HDT{
		Header:  f.head(2),
		Heading: f.bearing(1, "heading"),
	}
}
