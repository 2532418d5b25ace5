package measure

import (
	"math"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/site"
	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

const radians = math.Pi / 180

// pose is one point of a track that has a time and a position.
type pose struct {
	time    nmea.Instant
	antenna plane.Point // metres east and north
	forward plane.Point // of length 1, where the car points; zero with no heading
	pitch   float64     // degrees, if hasPitch
	roll    float64
	noseUp  float64 // the pitch along the car, which differs if the antennas do not stand that way
	speedMS float64
	heightM nmea.Optional[float64]

	quality, headingQuality nmea.Quality
	hasPitch                bool
	isInStep                bool // with the pose before: no gap and no point without a position lies between
	joined                  bool // nor does a jump

	scatterM          float64
	strayM, strayTurn float64 // how far off the track around it a stray pose is; the turn is in radians
}

func (p *pose) hasHeading() bool { return p.forward != plane.Point{} }

// drive is a track on the plane that touches the ellipsoid at the track's middle.
type drive struct {
	poses []pose
	projection
	misfitDeg float64   // between where the car points and where it drives
	slopes    []float64 // of the road at each pose, as the heights show it
}

// projection gives a degree the length that it has at the origin.
type projection struct {
	origin, metres plane.Point // longitude and latitude, and the metres of a degree of each
}

func projectionAt(origin plane.Point) projection {
	east, north := exam.MetresPerDegree(origin.Y)
	return projection{origin, plane.Point{X: east, Y: north}}
}

func (p projection) place(degrees plane.Point) plane.Point {
	step := degrees.Minus(p.origin)
	return plane.Point{X: math.Remainder(step.X, 360) * p.metres.X, Y: step.Y * p.metres.Y}
}

func (p projection) placeLine(line site.Line) []plane.Point {
	points := plane.PolygonOf(line.Points)
	for i := range points {
		points[i] = p.place(points[i])
	}
	return points
}

func (s Scene) load(track exam.Track) (*drive, error) {
	var offset float64
	if s.Model != nil {
		offset = s.Model.HeadingOffsetDeg
	}
	d := &drive{}
	var jumps exam.JumpDetector
	follows := false
	err := track(func(p *exam.Point) error {
		if !p.Time.Valid || !p.HasFix() {
			follows = false
			return nil
		}
		next := poseOf(p, offset)
		next.isInStep, next.joined = follows, !jumps.Jumped(p)
		if len(d.poses) == cap(d.poses) {
			d.poses = slices.Grow(d.poses, len(d.poses)) // append alone would copy a long track five times over
		}
		d.poses, follows = append(d.poses, next), true
		return nil
	})
	if err != nil || len(d.poses) == 0 {
		return d, err
	}
	d.breakAtGaps()
	d.project()
	d.measureScatter()
	d.findStrays()
	d.slopes, d.misfitDeg = d.measureSlopes(), d.headingMisfit()
	return d, nil
}

// poseOf leaves the antenna in degrees. It goes by the point's line in the track file, which is
// what is sealed, so that the file gives the same measures as the database.
func poseOf(p *exam.Point, headingOffset float64) pose {
	s := p.Solution
	if p.Composed {
		if written, err := nmea.ParseKSXT(string(p.AppendLine(nil))); err == nil {
			s = written
		}
	}
	next := pose{
		time: p.Time.Value, antenna: plane.Point{X: s.Longitude.Value, Y: s.Latitude.Value},
		pitch: s.Pitch.Value, hasPitch: s.Pitch.Valid, roll: s.Roll.Value, speedMS: s.SpeedKMH.Value / 3.6,
		heightM: s.HeightM, quality: s.Quality, headingQuality: s.HeadingQuality,
	}
	next.noseUp = next.pitch * math.Cos(headingOffset*radians)
	if s.Heading.Valid {
		next.forward.X, next.forward.Y = math.Sincos((s.Heading.Value + headingOffset) * radians)
	}
	return next
}

func (d *drive) breakAtGaps() {
	steps := make([]time.Duration, len(d.poses))
	for i := 1; i < len(d.poses); i++ {
		steps[i] = d.poses[i].time.Sub(d.poses[i-1].time)
	}
	pace := exam.PaceOf(steps)
	for i, step := range steps {
		p := &d.poses[i]
		p.isInStep = p.isInStep && step > 0 && !pace.IsGap(step)
		p.joined = p.joined && p.isInStep
	}
}

// project takes the middle from a sample's medians, so that no wild point can be the origin.
func (d *drive) project() {
	var longitudes, latitudes []float64
	for i := 0; i < len(d.poses); i += 1 + len(d.poses)/100 {
		longitudes, latitudes = append(longitudes, d.poses[i].antenna.X), append(latitudes, d.poses[i].antenna.Y)
	}
	slices.Sort(longitudes)
	slices.Sort(latitudes)
	d.projection = projectionAt(plane.Point{X: longitudes[len(longitudes)/2], Y: latitudes[len(latitudes)/2]})
	for i := range d.poses {
		d.poses[i].antenna = d.place(d.poses[i].antenna)
	}
}

// continues reports whether the car's outline can be followed from the pose before i to i.
func (d *drive) continues(i int) bool {
	return i > 0 && i < len(d.poses) && d.poses[i].joined && d.poses[i].hasHeading() && d.poses[i-1].hasHeading()
}

// stepTo returns how far the antenna moved to pose i, or zero if the outline cannot be followed there.
func (d *drive) stepTo(i int) float64 {
	if !d.continues(i) {
		return 0
	}
	return d.poses[i].antenna.To(d.poses[i-1].antenna)
}

func (d *drive) seconds(from, to int) float64 {
	return d.poses[to].time.Sub(d.poses[from].time).Seconds()
}
