package nmea

// CHC is the position, attitude and velocity of CHC's inertial units.
//
//	$GPCHC,2409,91818.000,17.19,-1.25,0.43,0.67,-0.05,0.10,-0.0087,0.0378,0.9980,31.86250331,117.20799678,29.87,0.887,2.866,0.000,3.000,25,24,42,1,2*48
type CHC struct {
	Header
	Time              Optional[GPSTime] `json:"time"`
	Heading           Optional[float64] `json:"heading"`
	Pitch             Optional[float64] `json:"pitch"`
	Roll              Optional[float64] `json:"roll"`
	Latitude          Optional[float64] `json:"latitude"`
	Longitude         Optional[float64] `json:"longitude"`
	HeightM           Optional[float64] `json:"height_m"`
	EastMS            Optional[float64] `json:"east_ms"`
	NorthMS           Optional[float64] `json:"north_ms"`
	UpMS              Optional[float64] `json:"up_ms"`
	SpeedMS           Optional[float64] `json:"speed_ms"`
	Satellites        Optional[int]     `json:"satellites"`         // antenna 1
	HeadingSatellites Optional[int]     `json:"heading_satellites"` // antenna 2
	Status            string            `json:"status"`
	AgeS              Optional[float64] `json:"age_s"` // of the corrections
	Warning           string            `json:"warning"`
	Quality           Quality           `json:"quality"`
	HeadingQuality    Quality           `json:"heading_quality"`
}

// decodeCHC passes over fields 6 to 11, the inertial unit's rates and accelerations.
func decodeCHC(f *fields) CHC {
	s := CHC{
		Header:            f.head(23),
		Time:              f.gpsTime(1, 1),
		Heading:           f.bearing(3, "heading"),
		Pitch:             f.tilt(4, "pitch"),
		Roll:              f.tilt(5, "roll"),
		Latitude:          f.within(12, "latitude", 90),
		Longitude:         f.within(13, "longitude", 180),
		HeightM:           f.number(14, "height"),
		EastMS:            f.motion(15, "east"),
		NorthMS:           f.motion(16, "north"),
		UpMS:              f.motion(17, "up"),
		SpeedMS:           f.motion(18, "speed"),
		Satellites:        f.integer(19, "satellites"),
		HeadingSatellites: f.integer(20, "heading satellites"),
		Status:            f.text(21),
		AgeS:              f.number(22, "age"),
		Warning:           f.text(23),
	}
	s.Quality, s.HeadingQuality = chcQualities(f, 21)
	return s
}

// The first digit of CHC's status grades the position and the heading together.
var (
	chcScale        = scale{NoFix, Single, Differential, Estimated, RTKFixed, RTKFloat, Single, Differential, RTKFixed, RTKFloat}
	chcHeadingScale = scale{NoFix, Single, Differential, Estimated, RTKFixed, RTKFloat, NoFix, NoFix, NoFix, NoFix}
)

func chcQualities(f *fields, i int) (position, heading Quality) {
	const inertialAlone = 3 // the second digit, when no satellite has a say in the position
	status, ok := f.hex(i, "status").Get()
	satellites, mode := status>>4, status&0xF
	switch {
	case !ok:
		return Unstated, Unstated
	case status < 0 || satellites >= len(chcScale):
		f.fail("status", f.text(i))
		return Unstated, Unstated
	case mode == inertialAlone:
		return min(chcScale[satellites], Estimated), min(chcHeadingScale[satellites], Estimated)
	}
	return chcScale[satellites], chcHeadingScale[satellites]
}
