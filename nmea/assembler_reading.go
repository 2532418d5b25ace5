package nmea

import "math"

const (
	kmhPerKnot = 1.852
	kmhPerMS   = 3.6
	// maxOffsetM is beyond any base station. With no base, some receivers fill
	// the offset with coordinates of another kind.
	maxOffsetM = 1e6
)

// A source is a type of sentence that adds to an epoch. Where two sources tell
// the same thing, the one listed first wins.
type source uint8

const (
	fromKSXT source = iota
	fromGGA
	fromGSI
	fromBESTPOSA
	fromHPD
	fromFPD
	fromRMC
	fromGLL
	// From here on they carry no position, and so make no epoch of their own.
	fromHEADINGA
	fromHPR
	fromTRA
	fromAVR
	fromATR
	fromORI
	fromPASHR
	fromTHS
	fromHDT
	fromPSRVELA
	fromVTG
	fromNTR
	fromZDA
	fromPJK
	sourceCount

	positionSources = fromGLL + 1
)

var positionTypes = [positionSources]string{"KSXT", "GGA", "GSI", "BESTPOSA", "HPD", "FPD", "RMC", "GLL"}

// A reading is what one sentence adds to an epoch, in KSXT's units. Its Time
// is set only if the sentence has a date that can be trusted.
type reading struct {
	Solution
	header      Header
	source      source
	clock       Optional[TimeOfDay]
	hasAttitude bool   // it speaks of the heading, if only to say that there is none
	line        string // of a KSXT
}

// read fills r from s, and reports whether s adds to an epoch at all.
func (r *reading) read(s Sentence) bool {
	switch s.(type) {
	case GSA, GSV, Unknown, Proprietary: // most of the traffic
		return false
	}
	*r = reading{header: s.Head()}
	if !r.readPosition(s) && !r.readAttitude(s) && !r.readOther(s) {
		return false
	}
	if t, ok := r.Time.Get(); ok {
		r.clock = Some(t.clock())
	}
	if r.source < positionSources {
		r.Solution = r.trusted()
	} else if r.hasAttitude {
		r.Attitude = r.Attitude.measured()
	}
	return true
}

func (r *reading) readPosition(s Sentence) bool {
	switch s := s.(type) {
	case KSXT:
		r.source, r.Solution, r.hasAttitude = fromKSXT, s.Solution, true
	case GGA:
		r.source, r.clock = fromGGA, s.Time
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
	case GSI:
		r.source, r.clock = fromGSI, s.Time
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
	case BESTPOSA:
		r.source, r.Time = fromBESTPOSA, utc(s.Time)
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
	case HPD:
		r.readHPD(&s)
	case FPD:
		r.source, r.Time, r.hasAttitude = fromFPD, utc(s.Time), true
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
		r.Attitude = Attitude{s.Heading, s.Pitch, s.Roll, s.HeadingQuality, s.HeadingSatellites}
		r.Motion = velocity(s.EastMS, s.NorthMS, s.UpMS)
	case RMC:
		r.source = fromRMC
		r.stamp(s.Time, s.Date, s.Status == "A")
		r.Position = Position{Latitude: s.Latitude, Longitude: s.Longitude, Quality: s.Quality}
		r.Motion = Motion{SpeedKMH: scaled(s.SpeedKnots, kmhPerKnot), Course: s.Course}
	case GLL:
		r.source, r.clock = fromGLL, s.Time
		r.Position = Position{Latitude: s.Latitude, Longitude: s.Longitude, Quality: s.Quality}
	default:
		return false
	}
	return true
}

func (r *reading) readHPD(s *HPD) {
	// The 17-field form has no status: values are of the lowest quality, zeros are none.
	quality := max(s.Quality, Single)
	if s.Quality.disowned() {
		quality = s.Quality
	}
	r.source, r.Time, r.hasAttitude = fromHPD, utc(s.Time), true
	r.Position = Position{s.Latitude, s.Longitude, s.HeightM, quality, s.Satellites}
	r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: quality, HeadingSatellites: s.HeadingSatellites}
	if s.Heading.Value == 0 && s.Pitch.Value == 0 && s.BaselineM.Value == 0 {
		r.HeadingQuality = NoFix
	}
	r.Motion = velocity(s.EastMS, s.NorthMS, s.UpMS)
	r.Course = s.Course.or(r.Course)
	r.Offset = offset(quality, s.EastM, s.NorthM, s.UpM)
}

func (r *reading) readAttitude(s Sentence) bool {
	switch s := s.(type) {
	case HDT:
		r.source, r.Attitude = fromHDT, Attitude{Heading: s.Heading, HeadingQuality: Single}
	case THS:
		r.source, r.Attitude = fromTHS, Attitude{Heading: s.Heading, HeadingQuality: s.Quality}
	case HEADINGA:
		r.source, r.Time = fromHEADINGA, utc(s.Time)
		r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: s.Quality, HeadingSatellites: s.Satellites}
	case HPR:
		r.source, r.clock, r.Attitude = fromHPR, s.Time, Attitude{s.Heading, s.Pitch, s.Roll, s.Quality, s.Satellites}
	case TRA:
		r.source, r.clock, r.Attitude = fromTRA, s.Time, Attitude{s.Heading, s.Pitch, s.Roll, s.Quality, s.Satellites}
	case AVR:
		r.source, r.clock, r.Attitude = fromAVR, s.Time, Attitude{s.Heading, s.Pitch, s.Roll, s.Quality, s.Satellites}
	case ATR:
		r.source, r.clock, r.Offset = fromATR, s.Time, offset(s.Quality, s.EastM, s.NorthM, s.UpM)
		r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: s.HeadingQuality}
	case ORI:
		r.source, r.clock = fromORI, s.Time
		r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: s.Quality}
	case PASHR:
		r.source, r.clock = fromPASHR, s.Time
		r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, Roll: s.Roll, HeadingQuality: s.Quality}
	default:
		return false
	}
	r.hasAttitude = true
	return true
}

func (r *reading) readOther(s Sentence) bool {
	switch s := s.(type) {
	case VTG:
		r.source = fromVTG
		if !s.Quality.disowned() {
			r.Motion = Motion{SpeedKMH: s.SpeedKMH.or(scaled(s.SpeedKnots, kmhPerKnot)), Course: s.Course}
		}
	case PSRVELA:
		r.source, r.Time = fromPSRVELA, utc(s.Time)
		if !s.Quality.disowned() {
			r.Motion = Motion{SpeedKMH: scaled(s.SpeedMS, kmhPerMS), Course: s.Course, UpKMH: scaled(s.UpMS, kmhPerMS)}
		}
	case NTR:
		r.source, r.clock, r.Offset = fromNTR, s.Time, offset(s.Quality, s.EastM, s.NorthM, s.UpM)
	case ZDA:
		r.source = fromZDA
		r.stamp(s.Time, s.Date, s.Date.Value.Year > gpsOrigin.Year())
	case PJK:
		r.source = fromPJK
		r.stamp(s.Time, s.Date, !s.Quality.disowned())
	default:
		return false
	}
	return true
}

func (r *reading) stamp(clock Optional[TimeOfDay], date Optional[Date], trusted bool) {
	r.clock = clock
	if trusted && clock.Valid && date.Valid {
		r.Time = Some(date.Value.At(clock.Value))
	}
}

func utc(t Optional[GPSTime]) Optional[Instant] {
	if !t.Valid {
		return Optional[Instant]{}
	}
	return Some(t.Value.Instant())
}

func velocity(eastMS, northMS, upMS Optional[float64]) Motion {
	m := Motion{EastKMH: scaled(eastMS, kmhPerMS), NorthKMH: scaled(northMS, kmhPerMS), UpKMH: scaled(upMS, kmhPerMS)}
	if !eastMS.Valid || !northMS.Valid {
		return m
	}
	m.SpeedKMH = Some(math.Hypot(m.EastKMH.Value, m.NorthKMH.Value))
	if m.SpeedKMH.Value > 0 {
		m.Course = Some(math.Mod(math.Atan2(eastMS.Value, northMS.Value)*180/math.Pi+360, 360))
	}
	return m
}

func offset(quality Quality, east, north, up Optional[float64]) Offset {
	if quality.disowned() || math.Hypot(east.Value, north.Value) > maxOffsetM {
		return Offset{}
	}
	return Offset{east, north, up}
}
