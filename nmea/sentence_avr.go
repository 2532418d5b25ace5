package nmea

// AVR is Trimble's attitude. It carries a tilt or a roll.
//
//	$PTNL,AVR,032735.00,+37.1860,Yaw,-76.8374,Tilt,,,0.001,3,1.5,21*36
type AVR struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Heading    Optional[float64]   `json:"heading"`
	Pitch      Optional[float64]   `json:"pitch"`
	Roll       Optional[float64]   `json:"roll"`
	BaselineM  Optional[float64]   `json:"baseline_m"`
	Quality    Quality             `json:"quality"`
	PDOP       Optional[float64]   `json:"pdop"`
	Satellites Optional[int]       `json:"satellites"`
}

func decodeAVR(f *fields) AVR {
	s := AVR{
		Header:     f.head(12),
		Time:       f.clock(2),
		Heading:    f.bearing(3, "heading"),
		Pitch:      f.tilt(5, "pitch"),
		Roll:       f.tilt(7, "roll"),
		BaselineM:  f.number(9, "baseline"),
		Quality:    f.quality(10, "quality", avrScale),
		PDOP:       f.number(11, "PDOP"),
		Satellites: f.integer(12, "satellites"),
	}
	if f.text(6) == "Roll" {
		s.Pitch, s.Roll = Optional[float64]{}, s.Pitch
	}
	return s
}
