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
type Satellites struct {
	list  [4]Satellite
	count int
}

// All returns the satellites in the order sent.
func (s Satellites) All() []Satellite { return s.list[:s.count] }

// MarshalJSON implements [json.Marshaler].
func (s Satellites) MarshalJSON() ([]byte, error) { return json.Marshal(s.All()) }

func decodeGSV(f *fields) GSV {
	s := GSV{
		Header: f.head(3),
		Parts:  f.integer(1, "parts"),
		Part:   f.integer(2, "part"),
		InView: f.integer(3, "in view"),
	}
	view := &s.Satellites
	for i := 4; i+3 <= f.count && view.count < len(view.list); i += 4 {
		if id, ok := f.integer(i, "satellite").Get(); ok {
			view.list[view.count] = Satellite{
				ID:        id,
				Elevation: f.number(i+1, "elevation"),
				Azimuth:   f.number(i+2, "azimuth"),
				SNR:       f.number(i+3, "SNR"),
			}
			view.count++
		}
	}
	if f.count%4 == 0 {
		s.Signal = f.hex(f.count, "signal")
	}
	return s
}
