package nmea

import "encoding/json"

// GSV is one part of the list of satellites in view.
//
//	$GPGSV,3,3,10,26,82,187,47,28,43,056,46,,,,,,,,*77
type GSV struct {
	Header
	Parts      Optional[int] `json:"parts"`
	Part       Optional[int] `json:"part"`
	InView     Optional[int] `json:"in_view"`
	Satellites Satellites    `json:"satellites"`
	Signal     Optional[int] `json:"signal"`
}

// Satellite is one satellite in view.
type Satellite struct {
	ID        int               `json:"id"`
	Elevation Optional[float64] `json:"elevation"`
	Azimuth   Optional[float64] `json:"azimuth"`
	SNR       Optional[float64] `json:"snr"` // dB-Hz; absent while it is not tracked
}

// Satellites holds up to four satellites without an allocation of its own.
// They are packed, because GSV is the most frequent sentence, and its size is most of what it costs.
type Satellites struct {
	ids    [4]int32
	values [4][3]float64 // elevation, azimuth and SNR
	valid  [4][3]bool
	count  int32
}

// All returns the satellites in the order sent.
func (s Satellites) All() []Satellite {
	all := make([]Satellite, s.count)
	for i := range all {
		value := func(k int) Optional[float64] { return Optional[float64]{s.values[i][k], s.valid[i][k]} }
		all[i] = Satellite{ID: int(s.ids[i]), Elevation: value(0), Azimuth: value(1), SNR: value(2)}
	}
	return all
}

// MarshalJSON implements [json.Marshaler].
func (s Satellites) MarshalJSON() ([]byte, error) { return json.Marshal(s.All()) }

func decodeGSV(f *fields) (s GSV) {
	s.Header = f.head(3)
	s.Parts, s.Part, s.InView = f.integer(1, "parts"), f.integer(2, "part"), f.integer(3, "in view")
	view := &s.Satellites
	for i := 4; i+3 <= f.count && int(view.count) < len(view.ids); i += 4 {
		if id, ok := f.integer(i, "satellite").Get(); ok {
			view.ids[view.count] = int32(id)
			for k, name := range [...]string{"elevation", "azimuth", "SNR"} {
				whole, valid := parseDigits(f.padded(i + 1 + k))
				value := float64(whole)
				if !valid { // few receivers send decimals here
					value, valid = f.number(i+1+k, name).Get()
				}
				view.values[view.count][k], view.valid[view.count][k] = value, valid
			}
			view.count++
		}
	}
	if f.count%4 == 0 {
		s.Signal = f.hex(f.count, "signal")
	}
	return s
}
