package nmea

// TRA is heading, pitch and roll.
//
//	$GPTRA,063027.30,101.78,071.19,-00.00,4,10,0.00,0004*50
type TRA struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Heading    Optional[float64]   `json:"heading"`
	Pitch      Optional[float64]   `json:"pitch"`
	Roll       Optional[float64]   `json:"roll"`
	Quality    Quality             `json:"quality"`
	Satellites Optional[int]       `json:"satellites"`
	AgeS       Optional[float64]   `json:"age_s"` // of the corrections
	Station    string              `json:"station"`
}

func decodeTRA(f *fields) TRA {
	return TRA{
		Header:     f.head(6),
		Time:       f.clock(1),
		Heading:    f.bearing(2, "heading"),
		Pitch:      f.tilt(3, "pitch"),
		Roll:       f.tilt(4, "roll"),
		Quality:    f.quality(5, "quality", ggaScale),
		Satellites: f.integer(6, "satellites"),
		AgeS:       f.number(7, "age"),
		Station:    f.text(8),
	}
}

// HPR is Unicore's name for the fields of [TRA].
type HPR TRA

func decodeHPR(f *fields) HPR { return HPR(decodeTRA(f)) }
