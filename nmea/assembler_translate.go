package nmea

import (
	"cmp"
	"math"
)

// This file says what each type of sentence adds to an epoch.

const (
	kmhPerKnot = 1.852
	kmhPerMS   = 3.6
	// maxOffsetM is beyond any base station. With no base, some receivers fill
	// the offset with coordinates of another kind.
	maxOffsetM = 1e6
)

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
		r.source, r.gps = fromBESTPOSA, s.Time
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
	case HPD:
		r.readHPD(&s)
	case FPD:
		r.source, r.gps, r.hasAttitude = fromFPD, s.Time, true
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
		r.Attitude = Attitude{s.Heading, s.Pitch, s.Roll, s.HeadingQuality, s.HeadingSatellites}
		r.Motion = velocity(s.EastMS, s.NorthMS, s.UpMS)
	case CHC:
		r.source, r.gps, r.hasAttitude = fromCHC, s.Time, true
		r.Position = Position{s.Latitude, s.Longitude, s.HeightM, s.Quality, s.Satellites}
		r.Attitude = Attitude{s.Heading, s.Pitch, s.Roll, s.HeadingQuality, s.HeadingSatellites}
		r.Motion = velocity(s.EastMS, s.NorthMS, s.UpMS)
		r.SpeedKMH = r.SpeedKMH.or(scaled(s.SpeedMS, kmhPerMS))
	case YBM:
		r.readYBM(&s)
	case RMC:
		r.source = fromRMC
		r.stamp(s.Time, s.Date, s.valid())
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
	quality, headingQuality := cmp.Or(s.Quality, Single), cmp.Or(s.HeadingQuality, Single)
	r.source, r.gps, r.hasAttitude = fromHPD, s.Time, true
	r.Position = Position{s.Latitude, s.Longitude, s.HeightM, quality, s.Satellites}
	r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: headingQuality, HeadingSatellites: s.HeadingSatellites}
	if s.Heading.Value == 0 && s.Pitch.Value == 0 && s.BaselineM.Value == 0 {
		r.HeadingQuality = NoFix
	}
	r.Motion = velocity(s.EastMS, s.NorthMS, s.UpMS)
	r.Course = s.Course.or(r.Course)
	r.Offset = offset(quality, s.EastM, s.NorthM, s.UpM)
}

func (r *reading) readYBM(s *YBM) {
	r.source, r.clock, r.hasAttitude = fromYBM, s.Time, true
	r.Position = Position{Latitude: s.Latitude, Longitude: s.Longitude, Quality: s.Quality, Satellites: s.Satellites}
	r.Attitude = Attitude{s.Heading, s.Pitch, s.Roll, s.HeadingQuality, s.HeadingSatellites}
	upMS := s.DownMS
	upMS.Value = 0 - upMS.Value // unlike a change of sign, this gives no negative zero
	r.Motion = velocity(s.EastMS, s.NorthMS, upMS)
	r.SpeedKMH = r.SpeedKMH.or(scaled(s.SpeedMS, kmhPerMS))
	r.Offset = offset(s.Quality, s.EastM, s.NorthM, Optional[float64]{})
}

func (r *reading) readHeadingLog(s HEADINGA) {
	r.source, r.gps = fromHEADINGA, s.Time
	r.Attitude = Attitude{Heading: s.Heading, Pitch: s.Pitch, HeadingQuality: s.Quality, HeadingSatellites: s.Satellites}
}

func (r *reading) readAttitude(s Sentence) bool {
	switch s := s.(type) {
	case HDT:
		r.source, r.Attitude = fromHDT, Attitude{Heading: s.Heading, HeadingQuality: Single}
	case THS:
		r.source, r.Attitude = fromTHS, Attitude{Heading: s.Heading, HeadingQuality: s.Quality}
	case HEADINGA:
		r.readHeadingLog(s)
	case HEADING3A:
		r.readHeadingLog(HEADINGA(s))
	case UNIHEADINGA:
		r.readHeadingLog(HEADINGA(s))
	case PQTMTAR:
		r.source, r.clock, r.Attitude = fromPQTMTAR, s.Time, Attitude{s.Heading, s.Pitch, s.Roll, s.Quality, s.Satellites}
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
		r.source, r.gps = fromPSRVELA, s.Time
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
