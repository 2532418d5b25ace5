package nmea

// GLL is the position alone.
//
//	$GPGLL,4250.5589,S,14718.5084,E,092204.999,A*2D
type GLL struct {
	Header
	Latitude  Optional[float64]   `json:"latitude"`  // degrees, south negative
	Longitude Optional[float64]   `json:"longitude"` // degrees, west negative
	Time      Optional[TimeOfDay] `json:"time"`
	Status    string              `json:"status"` // A and D are valid, V is not
	Mode      string              `json:"mode"`
	Quality   Quality             `json:"quality"`
}

func decodeGLL(f *fields) GLL {
	return GLL{
		Header:    f.head(6),
		Latitude:  f.latitude(1),
		Longitude: f.longitude(3),
		Time:      f.clock(5),
		Status:    f.text(6),
		Mode:      f.letter(7, "mode", modeLetters),
		Quality:   statusQuality(f, 6, f.text(7)),
	}
}
