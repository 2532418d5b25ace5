package nmea

// PJK is Trimble's position in a local grid. It has no latitude or longitude,
// so it makes no point of a track.
//
//	$PTNL,PJK,022832.00,111617,+3125709.515,N,+684258.136,E,1,30,0.526,EHT+63.147,M*7A
type PJK struct {
	Header
	Time       Optional[TimeOfDay] `json:"time"`
	Date       Optional[Date]      `json:"date"`
	GridNorthM Optional[float64]   `json:"grid_north_m"`
	GridEastM  Optional[float64]   `json:"grid_east_m"`
	Quality    Quality             `json:"quality"`
	Satellites Optional[int]       `json:"satellites"`
	HDOP       Optional[float64]   `json:"hdop"`
	HeightM    Optional[float64]   `json:"height_m"`
	HeightKind string              `json:"height_kind"` // EHT is above the ellipsoid, GHT above sea level
}

func decodePJK(f *fields) PJK {
	s := PJK{
		Header:     f.head(11),
		Time:       f.clock(2),
		Date:       f.shortDate(3, true),
		GridNorthM: f.number(4, "grid north"),
		GridEastM:  f.number(6, "grid east"),
		Quality:    f.quality(8, "quality", pjkScale),
		Satellites: f.integer(9, "satellites"),
		HDOP:       f.number(10, "HDOP"),
	}
	if text := f.text(11); text != "" {
		s.HeightKind = text[:min(len(text), 3)]
		height, ok := parseDecimal(text[len(s.HeightKind):])
		if !ok || s.HeightKind != "EHT" && s.HeightKind != "GHT" {
			f.fail("height", text)
		}
		s.HeightM = Some(height)
	}
	return s
}
