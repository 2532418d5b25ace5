package nmea

// PSRVELA is the velocity, as a NovAtel-style log.
//
//	#PSRVELA,COM2,0,0.0,FINESTEERING,1977,185272.000,00000000,0000,113;SOL_COMPUTED,NARROW_INT,0.000,1.000,0.0134,354.000053,-0.0347,0.0*D0615889
type PSRVELA struct {
	Header
	Log
	LatencyS Optional[float64] `json:"latency_s"`
	AgeS     Optional[float64] `json:"age_s"` // of the corrections
	SpeedMS  Optional[float64] `json:"speed_ms"`
	Course   Optional[float64] `json:"course"`
	UpMS     Optional[float64] `json:"up_ms"`
}

func decodePSRVELA(f *fields) PSRVELA {
	return PSRVELA{
		Header:   f.head(16),
		Log:      decodeLog(f),
		LatencyS: f.number(12, "latency"),
		AgeS:     f.number(13, "age"),
		SpeedMS:  f.motion(14, "speed"),
		Course:   f.bearing(15, "course"),
		UpMS:     f.motion(16, "up"),
	}
}
