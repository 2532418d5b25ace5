package nmea

import (
	"encoding/json"
	"strings"
)

// GSA lists the satellites in use, and the dilution of precision.
//
//	$GPGSA,A,3,01,20,19,13,,,,,,,,,40.4,24.4,32.2*0A
type GSA struct {
	Header
	Selection  string            `json:"selection"`  // A is automatic, M manual
	Dimensions Optional[int]     `json:"dimensions"` // 1 is no fix, 2 is 2D, 3 is 3D
	Used       SatelliteIDs      `json:"used"`
	PDOP       Optional[float64] `json:"pdop"`
	HDOP       Optional[float64] `json:"hdop"`
	VDOP       Optional[float64] `json:"vdop"`
	TDOP       Optional[float64] `json:"tdop"`
	System     Optional[int]     `json:"system"`
}

// SatelliteIDs holds up to twelve satellite numbers without an allocation of its own.
type SatelliteIDs struct {
	ids   [12]int32
	count int32
}

// All returns the numbers in the order sent.
func (s SatelliteIDs) All() []int {
	all := make([]int, s.count)
	for i := range all {
		all[i] = int(s.ids[i])
	}
	return all
}

// MarshalJSON implements [json.Marshaler].
func (s SatelliteIDs) MarshalJSON() ([]byte, error) { return json.Marshal(s.All()) }

func decodeGSA(f *fields) (s GSA) {
	s.Header = f.head(17)
	s.Selection, s.Dimensions = f.letter(1, "selection", "AM"), f.integer(2, "dimensions")
	s.PDOP, s.HDOP, s.VDOP = f.number(15, "PDOP"), f.number(16, "HDOP"), f.number(17, "VDOP")
	for i := range s.Used.ids {
		if id, ok := f.integer(3+i, "satellite").Get(); ok {
			s.Used.ids[s.Used.count] = int32(id)
			s.Used.count++
		}
	}
	// The last field is a system ID or, in the protocol document, a fourth DOP.
	if strings.Contains(f.text(18), ".") {
		s.TDOP = f.number(18, "TDOP")
	} else {
		s.System = f.hex(18, "system")
	}
	return s
}
