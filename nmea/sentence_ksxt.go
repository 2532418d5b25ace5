package nmea

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// KSXT is the driving exam's sentence: a whole [Solution] in one line.
//
//	$KSXT,20260105013000.20,117.20000000,31.80000000,30.0000,90.00,0.10,90.00,7.200,0.00,3,3,24,26,1.000,2.000,0.000,7.200,0.000,0.000,,*28
type KSXT struct {
	Header
	Solution
	Extra string `json:"extra"` // fields 20 and up, whose meaning differs by maker
}

func decodeKSXT(f *fields) (k KSXT) {
	least := 19
	if f.header.Unverified {
		least = 21 // with no checksum, only the count shows a lost comma
	}
	k.Header, k.Extra = f.head(least), f.from(20)
	k.Time = f.instant(1)

	k.Longitude = f.within(2, "longitude", 180)
	k.Latitude = f.within(3, "latitude", 90)
	k.HeightM = f.number(4, "height")
	k.Quality = f.quality(10, "position quality", ksxtScale)
	k.Satellites = f.integer(13, "positioning satellites")

	k.Heading = f.bearing(5, "heading")
	k.Pitch = f.tilt(6, "pitch")
	k.Roll = f.tilt(9, "roll")
	k.HeadingQuality = f.quality(11, "heading quality", ksxtScale)
	k.HeadingSatellites = f.integer(12, "heading satellites")

	k.Course = f.bearing(7, "course")
	k.SpeedKMH = f.number(8, "speed")
	k.EastKMH = f.number(17, "east velocity")
	k.NorthKMH = f.number(18, "north velocity")
	k.UpKMH = f.number(19, "up velocity")

	k.EastM = f.number(14, "east")
	k.NorthM = f.number(15, "north")
	k.UpM = f.number(16, "up")

	// With quality 0, zeros stand for nothing, not for the equator or for north.
	if k.Latitude.Value == 0 && k.Longitude.Value == 0 && k.Quality == NoFix {
		k.Position = k.Position.measured()
	}
	if k.Heading.Value == 0 && k.HeadingQuality == NoFix {
		k.Heading = Optional[float64]{}
	}
	return k
}

// ParseKSXT returns what the KSXT line of a track file measures, whatever its
// checksum. Under a right one, a lesser field that does not parse is absent.
func ParseKSXT(line string) (Solution, error) {
	var f fields
	if !f.open(Frame{Text: line}, Lenient) {
		return Solution{}, f.err
	}
	if !f.holds("KSXT") {
		if decodeType(&f); f.spoilt() {
			return Solution{}, f.err
		}
		return Solution{}, &Error{Type: f.header.Type, Field: "type", Value: f.header.Type, Err: ErrField}
	}
	ksxt := decodeKSXT(&f)
	if f.spoilt() {
		return Solution{}, f.err
	}
	ksxt.dropInvalid()
	return ksxt.Solution, nil
}

// AppendKSXT appends s as a KSXT line, without a line end: the protocol
// document's 21 fields and decimals, and a two-digit XOR. What is absent stays empty.
func (s *Solution) AppendKSXT(b []byte) []byte {
	start := len(b)
	b = append(b, "$KSXT,"...)
	if t, ok := s.Time.Get(); ok {
		b = appendKSXTTime(b, t)
	}
	b = appendFixed(b, s.Longitude, 8)
	b = appendFixed(b, s.Latitude, 8)
	b = appendFixed(b, s.HeightM, 4)
	b = appendBearing(b, s.Heading)
	b = appendFixed(b, s.Pitch, 2)
	b = appendBearing(b, s.Course)
	b = appendFixed(b, s.SpeedKMH, 3)
	b = appendFixed(b, s.Roll, 2)
	b = appendCount(b, ksxtDigit(s.Quality))
	b = appendCount(b, ksxtDigit(s.HeadingQuality))
	b = appendCount(b, s.HeadingSatellites)
	b = appendCount(b, s.Satellites)
	for _, v := range [...]Optional[float64]{s.EastM, s.NorthM, s.UpM, s.EastKMH, s.NorthKMH, s.UpKMH} {
		b = appendFixed(b, v, 3)
	}
	b = append(b, ",,"...)
	const hex = "0123456789ABCDEF"
	sum := xor(b[start+1:])
	return append(b, '*', hex[sum>>4], hex[sum&0xF])
}

func appendKSXTTime(b []byte, t Instant) []byte {
	t.UTC = t.UTC.Round(10 * time.Millisecond)
	if t.Leap && t.UTC.Second() > 0 {
		t = Instant{UTC: t.UTC.Add(-time.Second)} // rounded up, out of the leap second
	}
	date := t.date()
	hour, minute, second, nanos := t.clock().split()
	b = appendPadded(b, date.Year*10000+int(date.Month)*100+date.Day, 8)
	b = append(appendPadded(b, hour*10000+minute*100+second, 6), '.')
	return appendPadded(b, nanos/1e7, 2)
}

// ksxtDigit rounds a quality down to the next that KSXT has.
func ksxtDigit(q Quality) Optional[int] {
	switch q {
	case Unstated:
		return Optional[int]{}
	case Estimated:
		q = NoFix
	case Differential:
		q = Single
	}
	return Some(slices.Index(ksxtScale, q))
}

func appendCount(b []byte, n Optional[int]) []byte {
	b = append(b, ',')
	if n.Valid {
		b = strconv.AppendInt(b, int64(n.Value), 10)
	}
	return b
}

func appendBearing(b []byte, degrees Optional[float64]) []byte {
	if degrees.Value >= 359.995 {
		degrees.Value = 0
	}
	return appendFixed(b, degrees, 2)
}

func appendFixed(b []byte, v Optional[float64], decimals int) []byte {
	b = append(b, ',')
	if !v.Valid {
		return b
	}
	unit := int64(powersOfTen[decimals])
	n := int64(math.Round(v.Value * powersOfTen[decimals]))
	if n < 0 {
		b, n = append(b, '-'), -n
	}
	b = append(strconv.AppendInt(b, n/unit, 10), '.')
	return appendPadded(b, int(n%unit), decimals)
}
