package nmea

// PASHR is the attitude. Unlike [TRA], it has roll before pitch.
//
//	$PASHR,024224.00,37.186,T,0.000,-76.837,0.000,0.000,0.500,0.200,2*10
type PASHR struct {
	Header
	Time           Optional[TimeOfDay] `json:"time"`
	Heading        Optional[float64]   `json:"heading"`
	Roll           Optional[float64]   `json:"roll"`
	Pitch          Optional[float64]   `json:"pitch"`
	HeaveM         Optional[float64]   `json:"heave_m"`
	RollSigma      Optional[float64]   `json:"roll_sigma"`
	PitchSigma     Optional[float64]   `json:"pitch_sigma"`
	HeadingSigma   Optional[float64]   `json:"heading_sigma"`
	Quality        Quality             `json:"quality"`
	InertialStatus Optional[int]       `json:"inertial_status"`
}

func decodePASHR(f *fields) PASHR {
	f.letter(3, "reference", "T")
	return PASHR{
		Header:         f.head(10),
		Time:           f.clock(1),
		Heading:        f.bearing(2, "heading"),
		Roll:           f.tilt(4, "roll"),
		Pitch:          f.tilt(5, "pitch"),
		HeaveM:         f.number(6, "heave"),
		RollSigma:      f.number(7, "roll sigma"),
		PitchSigma:     f.number(8, "pitch sigma"),
		HeadingSigma:   f.number(9, "heading sigma"),
		Quality:        f.quality(10, "quality", pashrScale),
		InertialStatus: f.integer(11, "inertial status"),
	}
}
