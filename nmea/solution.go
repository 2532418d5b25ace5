package nmea

import "math"

// Solution is what a receiver knows at one moment, in KSXT's units.
type Solution struct {
	Time Optional[Instant] `json:"time"`
	Position
	Attitude
	Motion
	Offset
}

// Position is where the positioning (rear) antenna is.
type Position struct {
	Latitude   Optional[float64] `json:"latitude"`  // degrees, south negative
	Longitude  Optional[float64] `json:"longitude"` // degrees, west negative
	HeightM    Optional[float64] `json:"height_m"`  // above sea level
	Quality    Quality           `json:"quality"`
	Satellites Optional[int]     `json:"satellites"`
}

// Attitude is how the line from the rear to the front antenna lies, in degrees.
type Attitude struct {
	Heading           Optional[float64] `json:"heading"` // clockwise from true north
	Pitch             Optional[float64] `json:"pitch"`
	Roll              Optional[float64] `json:"roll"`
	HeadingQuality    Quality           `json:"heading_quality"`
	HeadingSatellites Optional[int]     `json:"heading_satellites"`
}

// Motion is how the vehicle moves. In reverse, Course is opposite to the heading.
type Motion struct {
	SpeedKMH Optional[float64] `json:"speed_kmh"`
	Course   Optional[float64] `json:"course"` // degrees clockwise from true north
	EastKMH  Optional[float64] `json:"east_kmh"`
	NorthKMH Optional[float64] `json:"north_kmh"`
	UpKMH    Optional[float64] `json:"up_kmh"`
}

// Offset is the position relative to the base station.
type Offset struct {
	EastM  Optional[float64] `json:"east_m"`
	NorthM Optional[float64] `json:"north_m"`
	UpM    Optional[float64] `json:"up_m"`
}

// HasFix reports whether there is a position.
func (p Position) HasFix() bool { return p.Latitude.Valid && p.Longitude.Valid }

// dropInvalid clears the values that the qualities call invalid.
func (s *Solution) dropInvalid() {
	s.Position = s.Position.measured()
	s.Attitude = s.Attitude.measured()
	if !s.HasFix() {
		s.Motion, s.Offset = Motion{}, Offset{}
	}
}

// possible reports whether a vehicle could move so. What cannot be true must not reach a composed line.
func (m Motion) possible() bool {
	const mostKMH = maxMotion * kmhPerMS
	return max(math.Abs(m.SpeedKMH.Value), math.Abs(m.EastKMH.Value), math.Abs(m.NorthKMH.Value), math.Abs(m.UpKMH.Value)) <= mostKMH
}

// measured clears the stale values or zeros that receivers send with no fix.
func (p Position) measured() Position {
	switch {
	case p.Quality.disowned():
	case !p.HasFix() || p.Latitude.Value == 0 && p.Longitude.Value == 0:
		p.Quality = NoFix
	default:
		return p
	}
	return Position{Quality: p.Quality, Satellites: p.Satellites}
}

func (a Attitude) measured() Attitude {
	switch {
	case a.HeadingQuality.disowned():
		return Attitude{HeadingQuality: a.HeadingQuality, HeadingSatellites: a.HeadingSatellites}
	case !a.Heading.Valid:
		a.HeadingQuality = NoFix
	}
	return a
}

// The or methods fill what the better source lacks from the lesser.

func (p Position) or(lesser Position) Position {
	if p.HasFix() {
		p.HeightM = p.HeightM.or(lesser.HeightM)
	}
	p.Satellites = p.Satellites.or(lesser.Satellites)
	return p
}

func (a Attitude) or(lesser Attitude) Attitude {
	if a.Heading.Valid {
		a.Pitch, a.Roll = a.Pitch.or(lesser.Pitch), a.Roll.or(lesser.Roll)
	}
	a.HeadingSatellites = a.HeadingSatellites.or(lesser.HeadingSatellites)
	return a
}

func (m Motion) or(lesser Motion) Motion {
	return Motion{
		SpeedKMH: m.SpeedKMH.or(lesser.SpeedKMH),
		Course:   m.Course.or(lesser.Course),
		EastKMH:  m.EastKMH.or(lesser.EastKMH),
		NorthKMH: m.NorthKMH.or(lesser.NorthKMH),
		UpKMH:    m.UpKMH.or(lesser.UpKMH),
	}
}

func (o Offset) or(lesser Offset) Offset {
	return Offset{EastM: o.EastM.or(lesser.EastM), NorthM: o.NorthM.or(lesser.NorthM), UpM: o.UpM.or(lesser.UpM)}
}
