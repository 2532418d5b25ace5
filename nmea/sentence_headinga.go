package nmea

import "strings"

// HEADINGA is the heading, as a NovAtel-style log.
//
//	#HEADINGA,COM3,0,0,FINESTEERING,1975,394129.000,00000000,0000,113;SOL_COMPUTED,NARROW_INT,1.328605294,296.248487535,…*hhhhhhhh
type HEADINGA struct {
	Header
	Log
	BaselineM      Optional[float64] `json:"baseline_m"`
	Heading        Optional[float64] `json:"heading"`
	Pitch          Optional[float64] `json:"pitch"`
	HeadingSigma   Optional[float64] `json:"heading_sigma"`
	PitchSigma     Optional[float64] `json:"pitch_sigma"`
	Station        string            `json:"station"`
	Tracked        Optional[int]     `json:"tracked"`
	Satellites     Optional[int]     `json:"satellites"` // used in the solution
	AboveMask      Optional[int]     `json:"above_mask"`
	AboveMaskL2    Optional[int]     `json:"above_mask_l2"`
	ExtendedStatus Optional[int]     `json:"extended_status"`
	Signals        Optional[int]     `json:"signals"`
}

func decodeHEADINGA(f *fields) HEADINGA { return decodeHeadingLog(f, decodeLog(f)) }

func decodeHeadingLog(f *fields, log Log) HEADINGA {
	return HEADINGA{
		Header:         f.head(26),
		Log:            log,
		BaselineM:      f.number(12, "baseline"),
		Heading:        f.bearing(13, "heading"),
		Pitch:          f.tilt(14, "pitch"),
		HeadingSigma:   f.number(16, "heading sigma"),
		PitchSigma:     f.number(17, "pitch sigma"),
		Station:        strings.Trim(f.text(18), `"`),
		Tracked:        f.integer(19, "tracked"),
		Satellites:     f.integer(20, "satellites"),
		AboveMask:      f.integer(21, "above mask"),
		AboveMaskL2:    f.integer(22, "above mask l2"),
		ExtendedStatus: f.hex(24, "extended status"),
		Signals:        f.hex(26, "signals"),
	}
}
