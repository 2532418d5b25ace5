package nmea

// GSI is the position, also in Gauss grid coordinates.
//
//	$GPGSI,062742.999898971,2813.98930097,N,11252.62783945,E,3125708.481058,684257.479688,4,22,0.60,82.60,M,-17.04,M,0,0,1.32*6C
type GSI struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Latitude   Optional[float64]   `json:"latitude"`     // degrees, south negative
	Longitude  Optional[float64]   `json:"longitude"`    // degrees, west negative
	GridNorthM Optional[float64]   `json:"grid_north_m"` // Gauss X
	GridEastM  Optional[float64]   `json:"grid_east_m"`  // Gauss Y
	Quality    Quality             `json:"quality"`
	Satellites Optional[int]       `json:"satellites"`
	HDOP       Optional[float64]   `json:"hdop"`
	HeightM    Optional[float64]   `json:"height_m"` // above sea level
	GeoidM     Optional[float64]   `json:"geoid_m"`  // of sea level above the ellipsoid
	AgeS       Optional[float64]   `json:"age_s"`    // of the corrections
	Station    string              `json:"station"`
	VDOP       Optional[float64]   `json:"vdop"`
}

func decodeGSI(f *fields) GSI {
	return GSI{
		Header:     f.head(14),
		Time:       f.clock(1),
		Latitude:   f.latitude(2),
		Longitude:  f.longitude(4),
		GridNorthM: f.number(6, "grid north"),
		GridEastM:  f.number(7, "grid east"),
		Quality:    f.quality(8, "quality", ggaScale),
		Satellites: f.integer(9, "satellites"),
		HDOP:       f.number(10, "HDOP"),
		HeightM:    f.number(11, "height"),
		GeoidM:     f.number(13, "geoid"),
		AgeS:       f.number(15, "age"),
		Station:    f.text(16),
		VDOP:       f.number(17, "VDOP"),
	}
}
