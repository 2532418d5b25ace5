package nmea

// YBM is ComNav's position, attitude and velocity. It has no date.
//
//	$GPYBM,SN00000000,013000.00,+31.862503313,+117.207996779,29.871,17.189,-1.25,2.866,0.887,0.000,3.000,3526600.120,519680.340,,,4,4,27,1,,1.250,24,*79
type YBM struct {
	Header
	Serial            string              `json:"serial"` // the receiver's
	Time              Optional[TimeOfDay] `json:"time"`
	Latitude          Optional[float64]   `json:"latitude"`
	Longitude         Optional[float64]   `json:"longitude"`
	EllipsoidHeightM  Optional[float64]   `json:"ellipsoid_height_m"` // not above sea level, and so not a track's height
	Heading           Optional[float64]   `json:"heading"`
	Pitch             Optional[float64]   `json:"pitch"`
	NorthMS           Optional[float64]   `json:"north_ms"`
	EastMS            Optional[float64]   `json:"east_ms"`
	DownMS            Optional[float64]   `json:"down_ms"`
	SpeedMS           Optional[float64]   `json:"speed_ms"`
	GridNorthM        Optional[float64]   `json:"grid_north_m"`
	GridEastM         Optional[float64]   `json:"grid_east_m"`
	NorthM            Optional[float64]   `json:"north_m"` // from the base station
	EastM             Optional[float64]   `json:"east_m"`
	Quality           Quality             `json:"quality"`
	HeadingQuality    Quality             `json:"heading_quality"`
	Satellites        Optional[int]       `json:"satellites"`
	AgeS              Optional[float64]   `json:"age_s"` // of the corrections
	Station           string              `json:"station"`
	BaselineM         Optional[float64]   `json:"baseline_m"`
	HeadingSatellites Optional[int]       `json:"heading_satellites"`
	Roll              Optional[float64]   `json:"roll"`
}

func decodeYBM(f *fields) YBM {
	return YBM{
		Header:            f.head(22),
		Serial:            f.text(1),
		Time:              f.clock(2),
		Latitude:          f.within(3, "latitude", 90),
		Longitude:         f.within(4, "longitude", 180),
		EllipsoidHeightM:  f.number(5, "height"),
		Heading:           f.bearing(6, "heading"),
		Pitch:             f.tilt(7, "pitch"),
		NorthMS:           f.motion(8, "north velocity"),
		EastMS:            f.motion(9, "east velocity"),
		DownMS:            f.motion(10, "down velocity"),
		SpeedMS:           f.motion(11, "speed"),
		GridNorthM:        f.number(12, "grid north"),
		GridEastM:         f.number(13, "grid east"),
		NorthM:            f.number(14, "north"),
		EastM:             f.number(15, "east"),
		Quality:           f.quality(16, "quality", ggaScale),
		HeadingQuality:    f.quality(17, "heading quality", ggaScale),
		Satellites:        f.integer(18, "satellites"),
		AgeS:              f.number(19, "age"),
		Station:           f.text(20),
		BaselineM:         f.number(21, "baseline"),
		HeadingSatellites: f.integer(22, "heading satellites"),
		Roll:              f.tilt(23, "roll"),
	}
}
