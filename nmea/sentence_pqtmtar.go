package nmea

// PQTMTAR is Quectel's attitude.
//
//	$PQTMTAR,1,013000.000,4,,1.250,-1.25,0.400000,17.188734,0.009525,0.004112,0.036630,24*7D
type PQTMTAR struct {
	Header
	Version      Optional[int]       `json:"version"`
	Time         Optional[TimeOfDay] `json:"time"`
	Quality      Quality             `json:"quality"`
	BaselineM    Optional[float64]   `json:"baseline_m"`
	Pitch        Optional[float64]   `json:"pitch"`
	Roll         Optional[float64]   `json:"roll"`
	Heading      Optional[float64]   `json:"heading"`
	PitchSigma   Optional[float64]   `json:"pitch_sigma"`
	RollSigma    Optional[float64]   `json:"roll_sigma"`
	HeadingSigma Optional[float64]   `json:"heading_sigma"`
	Satellites   Optional[int]       `json:"satellites"`
}

func decodePQTMTAR(f *fields) PQTMTAR {
	f.letter(1, "version", "1") // another version may have another layout
	return PQTMTAR{
		Header:       f.head(12),
		Version:      f.integer(1, "version"),
		Time:         f.clock(2),
		Quality:      f.quality(3, "quality", ggaScale),
		BaselineM:    f.number(5, "baseline"),
		Pitch:        f.tilt(6, "pitch"),
		Roll:         f.tilt(7, "roll"),
		Heading:      f.bearing(8, "heading"),
		PitchSigma:   f.number(9, "pitch sigma"),
		RollSigma:    f.number(10, "roll sigma"),
		HeadingSigma: f.number(11, "heading sigma"),
		Satellites:   f.integer(12, "satellites"),
	}
}
