package nmea

// ATR is the offset from the base station, and the attitude.
//
//	$GPATR,062743.00,4,0.000,-0.002,0.000,0.006,4,37.19,-76.84,*7F
type ATR struct {
	Header
	Time           Optional[TimeOfDay] `json:"time"`
	Quality        Quality             `json:"quality"`
	BaselineM      Optional[float64]   `json:"baseline_m"`
	NorthM         Optional[float64]   `json:"north_m"`
	EastM          Optional[float64]   `json:"east_m"`
	UpM            Optional[float64]   `json:"up_m"`
	HeadingQuality Quality             `json:"heading_quality"`
	Heading        Optional[float64]   `json:"heading"`
	Pitch          Optional[float64]   `json:"pitch"`
}

func decodeATR(f *fields) ATR {
	return ATR{
		Header:         f.head(9),
		Time:           f.clock(1),
		Quality:        f.quality(2, "quality", ggaScale),
		BaselineM:      f.number(3, "baseline"),
		NorthM:         f.number(4, "north"),
		EastM:          f.number(5, "east"),
		UpM:            f.number(6, "up"),
		HeadingQuality: f.quality(7, "heading quality", ggaScale),
		Heading:        f.bearing(8, "heading"),
		Pitch:          f.tilt(9, "pitch"),
	}
}
