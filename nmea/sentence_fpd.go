package nmea

// FPD is an inertial unit's position, attitude and velocity.
//
//	$GPFPD,1975,355908.00,296.248,-71.075,1.579,28.233170896,112.877141017,61.053,-0.157,0.020,-0.021,3.898,30,30,1*66
type FPD struct {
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
	BaselineM         Optional[float64] `json:"baseline_m"`
	Satellites        Optional[int]     `json:"satellites"`         // antenna 1
	HeadingSatellites Optional[int]     `json:"heading_satellites"` // antenna 2
	Status            string            `json:"status"`
	Quality           Quality           `json:"quality"`
	HeadingQuality    Quality           `json:"heading_quality"`
}

func decodeFPD(f *fields) FPD {
	s := FPD{
		Header:            f.head(15),
		Time:              f.gpsTime(1, 1),
		Heading:           f.bearing(3, "heading"),
		Pitch:             f.tilt(4, "pitch"),
		Roll:              f.tilt(5, "roll"),
		Latitude:          f.within(6, "latitude", 90),
		Longitude:         f.within(7, "longitude", 180),
		HeightM:           f.number(8, "height"),
		EastMS:            f.motion(9, "east"),
		NorthMS:           f.motion(10, "north"),
		UpMS:              f.motion(11, "up"),
		BaselineM:         f.number(12, "baseline"),
		Satellites:        f.integer(13, "satellites"),
		HeadingSatellites: f.integer(14, "heading satellites"),
		Status:            f.text(15),
	}
	if status, ok := f.hex(15, "status").Get(); ok {
		s.Quality, s.HeadingQuality = fpdQualities(s.Status, status)
	}
	return s
}

// fpdQualities reads the protocol document's decimal codes, and otherwise StarNeto's.
func fpdQualities(text string, hex int) (position, heading Quality) {
	switch text {
	case "1":
		return Single, Single
	case "2":
		return Single, NoFix
	case "3":
		return Estimated, Estimated
	case "11":
		return Differential, Differential
	case "12":
		return Differential, NoFix
	}
	return starNetoQualities(hex)
}

// starNetoQualities reads two hexadecimal digits. The second is the unit's state, and
// the first says whether RTK is fixed or float.
func starNetoQualities(hex int) (position, heading Quality) {
	position, heading = starNetoState(hex & 0xF)
	if position.disowned() {
		return position, heading
	}
	switch hex >> 4 {
	case 4:
		position = RTKFixed
	case 5:
		position = RTKFloat
	}
	return position, heading
}

func starNetoState(digit int) (position, heading Quality) {
	switch digit {
	case 0x0, 0x1, 0x2: // starting and aligning
		return NoFix, NoFix
	case 0x3:
		return Single, NoFix
	case 0x4:
		return Single, Single
	case 0x5: // "RTK", which does not say fixed
		return RTKFloat, Single
	case 0xB:
		return Differential, Differential
	}
	return Estimated, Estimated // odometer and inertial states
}
