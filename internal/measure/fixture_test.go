package measure_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

const (
	radians = math.Pi / 180
	step    = 200 * time.Millisecond
)

// saloon is the example in the manual: a box of 4.4 by 1.8 m.
func saloon() *carmodel.Model {
	return &carmodel.Model{
		AntennaHeightM: new(1.5),
		Body:           [][2]float64{{-0.9, 3.1}, {0.9, 3.1}, {0.9, -1.3}, {-0.9, -1.3}},
		Wheels:         [][2]float64{{-0.8, 2.2}, {0.8, 2.2}, {-0.8, -0.3}, {0.8, -0.3}},
	}
}

// A yard is flat metres x and y somewhere on the earth. It shares no code with the package:
// it goes through the earth's centre to degrees, where the package scales degrees by two radii.
type yard struct{ latitude, longitude, bearing float64 } // y points along the bearing

var yards = []yard{{45.7412, 126.6311, 37.3}, {18.2533, 109.5036, 201.9}, {39.4704, 75.9898, 318.6}, {-33.4489, -70.6693, 113.2}}

func (y yard) degrees(x, forward float64) [2]float64 {
	const a, f = 6378137.0, 1 / 298.257223563
	const e2 = f * (2 - f)
	sinB, cosB := math.Sincos(y.bearing * radians)
	east, north := x*cosB+forward*sinB, forward*cosB-x*sinB
	sinLat, cosLat := math.Sincos(y.latitude * radians)
	sinLon, cosLon := math.Sincos(y.longitude * radians)
	n := a / math.Sqrt(1-e2*sinLat*sinLat)
	fromAxis, z := n*cosLat-north*sinLat, n*(1-e2)*sinLat+north*cosLat
	ex, ey := fromAxis*cosLon-east*sinLon, fromAxis*sinLon+east*cosLon
	return [2]float64{math.Atan2(ey, ex) / radians, math.Atan2(z, math.Hypot(ex, ey)*(1-e2)) / radians}
}

// A stance is the point on the ground that the model calls its origin, and how the car stands there. The zero qualities are RTK fixed.
type stance struct {
	x, y, turn, pitch float64 // degrees: clockwise from y, and nose up
	edit              func(*nmea.Solution)
	isMissing         bool
}

// mark is a line in a yard.
type mark struct {
	widthM float64
	points [][2]float64
}

func edge(xy ...float64) mark {
	var m mark
	for pair := range slices.Chunk(xy, 2) {
		m.points = append(m.points, [2]float64(pair))
	}
	return m
}

func (m mark) painted(widthM float64) mark { return mark{widthM, m.points} }

func (y yard) lines(marks ...mark) (lines []site.Line) {
	for _, m := range marks {
		line := site.Line{Name: "line", WidthM: m.widthM}
		for _, p := range m.points {
			line.Points = append(line.Points, y.degrees(p[0], p[1]))
		}
		lines = append(lines, line)
	}
	return lines
}

// track writes each stance as KSXT and reads it back, so that it has only the digits that a receiver sends.
func (y yard) track(m *carmodel.Model, stances []stance) exam.Track {
	var points []exam.Point
	for i, s := range stances {
		sin, cos := math.Sincos(s.turn * radians)
		lean := 1.5 * math.Sin(s.pitch*radians)
		antenna := y.degrees(s.x-lean*sin, s.y-lean*cos)
		var p exam.Point
		p.Time = nmea.Some(nmea.Instant{UTC: Start.Add(time.Duration(i) * step)})
		p.Longitude, p.Latitude, p.HeightM = nmea.Some(antenna[0]), nmea.Some(antenna[1]), nmea.Some(100+s.y*math.Tan(s.pitch*radians))
		p.Heading = nmea.Some(math.Mod(1080+y.bearing+s.turn-m.HeadingOffsetDeg, 360))
		p.Pitch, p.Roll = nmea.Some(s.pitch*math.Cos(m.HeadingOffsetDeg*radians)), nmea.Some(0.0)
		p.Quality, p.HeadingQuality = nmea.RTKFixed, nmea.RTKFixed
		if i > 0 {
			p.SpeedKMH = nmea.Some(min(math.Hypot(s.x-stances[i-1].x, s.y-stances[i-1].y)/step.Seconds()*3.6, 30))
		}
		if s.edit != nil {
			s.edit(&p.Solution)
		}
		p.Line = string(p.AppendKSXT(nil))
		if err := p.ParseLine(); err != nil {
			panic(err)
		}
		if !s.isMissing {
			points = append(points, p)
		}
	}
	return exam.TrackOf(points)
}

func (y yard) measure(m *carmodel.Model, stances []stance, marks ...mark) measure.Measures {
	return Must(measure.Scene{Model: m, Lines: y.lines(marks...)}.Measure(y.track(m, stances), nil))
}

// along returns count + 1 stances, as share goes from 0 to 1.
func along(count int, at func(share float64) stance) (stances []stance) {
	for i := range count + 1 {
		stances = append(stances, at(float64(i)/float64(count)))
	}
	return stances
}

// straight drives along y in steps of about 10 cm.
func straight(from, to float64) []stance {
	return along(int(math.Abs(to-from)*10)+1, func(share float64) stance { return stance{y: from + share*(to-from)} })
}

func thereAndBack(from, to float64) []stance {
	return slices.Concat(straight(from, to), straight(to, from))
}

func each(stances []stance, change func(*stance)) []stance {
	stances = slices.Clone(stances)
	for i := range stances {
		change(&stances[i])
	}
	return stances
}

func of(part measure.Part, m measure.Measures) []measure.Approach {
	return slices.DeleteFunc(slices.Clone(m.Approaches), func(a measure.Approach) bool { return a.Part != part })
}

func theOnly(t *testing.T, part measure.Part, m measure.Measures) measure.Approach {
	t.Helper()
	found := of(part, m)
	if len(found) != 1 {
		t.Fatalf("want one approach of the %s, and got %+v", part, found)
	}
	return found[0]
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Fatalf("%s is %.4f, and not within %g of %.4f", what, got, within, want)
	}
}
