package nmea

// NTR is the offset from the base station.
//
//	$GPNTR,024404.00,1,17253.242,+5210.449,-16447.587,-49.685,0004*40
type NTR struct {
	Header
	Time      Optional[TimeOfDay] `json:"time"`
	Quality   Quality             `json:"quality"`
	DistanceM Optional[float64]   `json:"distance_m"`
	NorthM    Optional[float64]   `json:"north_m"`
	EastM     Optional[float64]   `json:"east_m"`
	UpM       Optional[float64]   `json:"up_m"`
	Station   string              `json:"station"`
}

func decodeNTR(f *fields) NTR {
	return NTR{
		Header:    f.head(6),
		Time:      f.clock(1),
		Quality:   f.quality(2, "quality", ggaScale),
		DistanceM: f.number(3, "distance"),
		NorthM:    f.number(4, "north"),
		EastM:     f.number(5, "east"),
		UpM:       f.number(6, "up"),
		Station:   f.text(7),
	}
}
