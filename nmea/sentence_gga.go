package nmea

// GGA is the position and its quality.
//
//	$GPGGA,062134.00,2813.9908005,N,11252.6285300,E,1,28,0.5,83.6844,M,-17.038,M,0.000,0000*60
type GGA struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Latitude   Optional[float64]   `json:"latitude"`  // degrees, south negative
	Longitude  Optional[float64]   `json:"longitude"` // degrees, west negative
	Quality    Quality             `json:"quality"`
	Satellites Optional[int]       `json:"satellites"`
	HDOP       Optional[float64]   `json:"hdop"`
	HeightM    Optional[float64]   `json:"height_m"` // above sea level
	GeoidM     Optional[float64]   `json:"geoid_m"`  // of sea level above the ellipsoid
	AgeS       Optional[float64]   `json:"age_s"`    // of the corrections
	Station    string              `json:"station"`
}

func decodeGGA(f *fields) GGA {
	f.letter(10, "height unit", "M")
	return GGA{
		Header:     f.head(12),
		Time:       f.clock(1),
		Latitude:   f.latitude(2),
		Longitude:  f.longitude(4),
		Quality:    f.quality(6, "quality", ggaScale),
		Satellites: f.integer(7, "satellites"),
		HDOP:       f.number(8, "HDOP"),
		HeightM:    f.number(9, "height"),
		GeoidM:     f.number(11, "geoid"),
		AgeS:       f.number(13, "age"),
		Station:    f.text(14),
	}
}
