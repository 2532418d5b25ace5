package nmea

// ORI is the heading, and the baseline between the antennas.
//
//	$GPORI,060723.00,2,3.25000000,30.450000,6.112233,3.2,8*4A
type ORI struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Quality    Quality             `json:"quality"`
	BaselineM  Optional[float64]   `json:"baseline_m"`
	Heading    Optional[float64]   `json:"heading"`
	Pitch      Optional[float64]   `json:"pitch"`
	BaselineXM Optional[float64]   `json:"baseline_x_m"`
	BaselineYM Optional[float64]   `json:"baseline_y_m"`
	BaselineZM Optional[float64]   `json:"baseline_z_m"`
}

func decodeORI(f *fields) ORI {
	return ORI{
		Header:     f.head(5),
		Time:       f.clock(1),
		Quality:    f.quality(2, "quality", ggaScale),
		BaselineM:  f.number(3, "baseline"),
		Heading:    f.bearing(4, "heading"),
		Pitch:      f.tilt(5, "pitch"),
		BaselineXM: f.number(6, "baseline x"),
		BaselineYM: f.number(7, "baseline y"),
		BaselineZM: f.number(8, "baseline z"),
	}
}
