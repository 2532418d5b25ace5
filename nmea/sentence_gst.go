package nmea

// GST is the estimated error of the position, as standard deviations.
//
//	$GPGST,024603.00,3.2,6.6,4.7,47.3,5.8,5.6,22.0*58
type GST struct {
	Header
	Time            Optional[TimeOfDay] `json:"time"`
	RangeM          Optional[float64]   `json:"range_m"`
	MajorM          Optional[float64]   `json:"major_m"` // the error ellipse
	MinorM          Optional[float64]   `json:"minor_m"`
	Orientation     Optional[float64]   `json:"orientation"` // of the major axis
	LatitudeSigmaM  Optional[float64]   `json:"latitude_sigma_m"`
	LongitudeSigmaM Optional[float64]   `json:"longitude_sigma_m"`
	HeightSigmaM    Optional[float64]   `json:"height_sigma_m"`
}

func decodeGST(f *fields) GST {
	return GST{
		Header:          f.head(8),
		Time:            f.clock(1),
		RangeM:          f.number(2, "range"),
		MajorM:          f.number(3, "major"),
		MinorM:          f.number(4, "minor"),
		Orientation:     f.bearing(5, "orientation"),
		LatitudeSigmaM:  f.number(6, "latitude sigma"),
		LongitudeSigmaM: f.number(7, "longitude sigma"),
		HeightSigmaM:    f.number(8, "height sigma"),
	}
}
