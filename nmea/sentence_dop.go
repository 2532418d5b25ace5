package nmea

// DOP is the dilution of precision. Some receivers end it after VDOP.
//
//	$GPDOP,022518.00,1.03,0.61,0.83,0.61,1.19*70
type DOP struct {
	Header
	Time Optional[TimeOfDay] `json:"time"`
	PDOP Optional[float64]   `json:"pdop"`
	HDOP Optional[float64]   `json:"hdop"`
	VDOP Optional[float64]   `json:"vdop"`
	TDOP Optional[float64]   `json:"tdop"`
	GDOP Optional[float64]   `json:"gdop"`
}

func decodeDOP(f *fields) DOP {
	return DOP{
		Header: f.head(4),
		Time:   f.clock(1),
		PDOP:   f.number(2, "PDOP"),
		HDOP:   f.number(3, "HDOP"),
		VDOP:   f.number(4, "VDOP"),
		TDOP:   f.number(5, "TDOP"),
		GDOP:   f.number(6, "GDOP"),
	}
}
