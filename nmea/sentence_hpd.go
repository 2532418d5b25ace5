package nmea

import "strconv"

// HPD is position, heading and velocity. It has 21 fields, 17 (no offset or
// status) or 15 (no offset or change of velocity).
//
//	$GPHPD,1975,355985.00,296.248,-71.075,292.096,28.233173291,112.877139847,61.040,-492.200,567.901,-28.918,-0.003,0.001,-0.006,-0.005,-0.003,-0.006,1.808,30,30,1*74
type HPD struct {
	Header
	Time              Optional[GPSTime] `json:"time"`
	Heading           Optional[float64] `json:"heading"`
	Pitch             Optional[float64] `json:"pitch"`
	Course            Optional[float64] `json:"course"`
	Latitude          Optional[float64] `json:"latitude"`
	Longitude         Optional[float64] `json:"longitude"`
	HeightM           Optional[float64] `json:"height_m"`
	EastM             Optional[float64] `json:"east_m"` // from the base station
	NorthM            Optional[float64] `json:"north_m"`
	UpM               Optional[float64] `json:"up_m"`
	EastMS            Optional[float64] `json:"east_ms"`
	NorthMS           Optional[float64] `json:"north_ms"`
	UpMS              Optional[float64] `json:"up_ms"`
	EastChangeMS      Optional[float64] `json:"east_change_ms"` // since the last epoch
	NorthChangeMS     Optional[float64] `json:"north_change_ms"`
	UpChangeMS        Optional[float64] `json:"up_change_ms"`
	BaselineM         Optional[float64] `json:"baseline_m"`
	HeadingSatellites Optional[int]     `json:"heading_satellites"` // front antenna
	Satellites        Optional[int]     `json:"satellites"`         // rear antenna
	Quality           Quality           `json:"quality"`
	HeadingQuality    Quality           `json:"heading_quality"`
}

func decodeHPD(f *fields) HPD {
	at, ok := hpdLayouts[f.count]
	if !ok {
		f.fail("count of fields", strconv.Itoa(f.count))
		return HPD{}
	}
	s := HPD{
		Header:            f.head(15),
		Time:              f.gpsTime(1, 1),
		Heading:           f.bearing(3, "heading"),
		Pitch:             f.tilt(4, "pitch"),
		Course:            f.bearing(5, "course"),
		Latitude:          f.within(6, "latitude", 90),
		Longitude:         f.within(7, "longitude", 180),
		HeightM:           f.number(8, "height"),
		EastM:             f.number(at.offset, "east"),
		NorthM:            f.number(at.offset+1, "north"),
		UpM:               f.number(at.offset+2, "up"),
		EastMS:            f.motion(at.velocity, "east velocity"),
		NorthMS:           f.motion(at.velocity+1, "north velocity"),
		UpMS:              f.motion(at.velocity+2, "up velocity"),
		EastChangeMS:      f.number(at.change, "east change"),
		NorthChangeMS:     f.number(at.change+1, "north change"),
		UpChangeMS:        f.number(at.change+2, "up change"),
		BaselineM:         f.number(at.baseline, "baseline"),
		HeadingSatellites: f.integer(at.baseline+1, "heading satellites"),
		Satellites:        f.integer(at.baseline+2, "satellites"),
	}
	s.Quality, s.HeadingQuality = hpdQualities(f, at.baseline+3)
	return s
}

// hpdQualities reads the status at field i. The 21-field form has GGA's scale. The
// 15-field form is StarNeto's and has the scale of its FPD, but no alignment to wait for.
func hpdQualities(f *fields, i int) (position, heading Quality) {
	status, ok := f.hex(i, "status").Get()
	switch {
	case !ok:
		return Unstated, Unstated
	case f.count == 21:
		quality := f.onScale(i, "status", ggaScale, status&0xF)
		return quality, quality
	case status&0xF == 2:
		return Single, NoFix
	}
	return starNetoQualities(status)
}

// hpdLayouts says, for each count of fields, where each group starts.
// A group past the end reads as absent.
var hpdLayouts = map[int]struct{ offset, velocity, change, baseline int }{
	21: {offset: 9, velocity: 12, change: 15, baseline: 18},
	17: {offset: maxFields, velocity: 9, change: 12, baseline: 15},
	15: {offset: maxFields, velocity: 9, change: maxFields, baseline: 12},
}
