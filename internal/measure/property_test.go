package measure_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// rounded is a car of 24 points with mirrors, and two edges to each tyre.
func rounded() *carmodel.Model {
	m := &carmodel.Model{AntennaHeightM: new(1.5), Mirrors: []int{5, 20}}
	right := [][2]float64{{0.3, 3.1}, {0.7, 2.9}, {0.85, 2.4}, {0.85, 1.6}, {1, 1.45}, {0.85, 1.4}, {0.88, 0.6}, {0.88, -0.2}, {0.85, -0.8}, {0.78, -1.15}, {0.6, -1.28}, {0.2, -1.3}}
	m.Body = slices.Clone(right)
	for _, p := range slices.Backward(right) {
		m.Body = append(m.Body, [2]float64{-p[0], p[1]})
	}
	for _, x := range []float64{-0.8, -0.62, 0.62, 0.8} {
		m.Wheels = append(m.Wheels, [2]float64{x, 2.2}, [2]float64{x, -0.3})
	}
	return m
}

// wander drives at random, forwards and in reverse.
func wander(random *rand.Rand, count int) (stances []stance) {
	var s stance
	var speed, curvature float64
	for i := range count {
		if i%40 == 0 {
			speed, curvature = random.Float64()*0.4-0.15, random.Float64()*0.4-0.2
		}
		sin, cos := math.Sincos(s.turn * radians)
		s.x, s.y, s.turn = s.x+speed*sin, s.y+speed*cos, s.turn+speed*curvature/radians
		s.pitch = 4 * math.Sin(float64(i)/30)
		stances = append(stances, s)
	}
	return stances
}

func scribble(random *rand.Rand, around stance) mark {
	m := mark{widthM: 0.15 * float64(random.IntN(2))}
	x, y := around.x+random.Float64()*10-5, around.y+random.Float64()*10-5
	for range 2 + random.IntN(3) {
		m.points = append(m.points, [2]float64{x, y})
		x, y = x+random.Float64()*8-4, y+random.Float64()*8-4
	}
	return m
}

// exactly undoes the rounding of KSXT. A millimetre decides on which side of a line's end a wheel passes, and so would hide what is under test.
func (y yard) exactly(m *carmodel.Model, stances []stance) exam.Track {
	return func(visit func(*exam.Point) error) error {
		i := 0
		return y.track(m, stances)(func(p *exam.Point) error {
			s := stances[i]
			i++
			antenna := y.degrees(s.x, s.y)
			p.Longitude, p.Latitude, p.Heading = nmea.Some(antenna[0]), nmea.Some(antenna[1]), nmea.Some(y.bearing+s.turn)
			return visit(p)
		})
	}
}

func TestMovingOrTurningTheWholeSceneChangesNothing(t *testing.T) {
	t.Parallel()
	compared := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 15))
		stances := wander(random, 200)
		marks := []mark{scribble(random, stances[50]), scribble(random, stances[120]), scribble(random, stances[190])}
		in := func(y yard) []measure.Approach {
			found := Must(measure.Scene{Model: rounded(), Lines: y.lines(marks...)}.Measure(y.exactly(rounded(), stances), nil)).Approaches
			slices.SortStableFunc(found, func(a, b measure.Approach) int {
				return a.Start.UTC.Compare(b.Start.UTC)*100 + a.LineIndex*2 - b.LineIndex*2 + len(a.Part) - len(b.Part)
			})
			return found
		}
		here, there := in(yards[0]), in(yard{random.Float64()*120 - 60, random.Float64()*360 - 180, random.Float64() * 360})
		Equal(t, fmt.Sprint("approaches with seed ", seed), len(there), len(here))
		for i, a := range here {
			b := there[i]
			Equal(t, fmt.Sprint("pass with seed ", seed), fmt.Sprint(b.LineIndex, b.Part, b.Crossed), fmt.Sprint(a.LineIndex, a.Part, a.Crossed))
			near(t, fmt.Sprint("clearance with seed ", seed), b.ClearanceM, a.ClearanceM, 0.0011)
			near(t, fmt.Sprint("uncertainty with seed ", seed), b.UncertaintyM, a.UncertaintyM, 0.0031)
		}
		compared += len(here)
	}
	Equal(t, fmt.Sprint(compared, " approaches are enough"), compared > 400, true)
}

// onGround places a model's points by hand.
func onGround(points [][2]float64, s stance) (placed [][2]float64) {
	sin, cos := math.Sincos(s.turn * radians)
	for _, p := range points {
		forward := p[1] * math.Cos(s.pitch*radians)
		placed = append(placed, [2]float64{s.x + p[0]*cos + forward*sin, s.y - p[0]*sin + forward*cos})
	}
	return placed
}

// dotted returns points along a path, at most 5 mm apart.
func dotted(path [][2]float64) (dots [][2]float64) {
	for i, to := range path[1:] {
		from := path[i]
		count := int(math.Hypot(to[0]-from[0], to[1]-from[1])/0.005) + 1
		for j := range count + 1 {
			share := float64(j) / float64(count)
			dots = append(dots, [2]float64{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])})
		}
	}
	return dots
}

func leastApart(these, those [][2]float64) float64 {
	least := math.Inf(1)
	for _, a := range these {
		for _, b := range those {
			if squared := (a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]); squared < least {
				least = squared
			}
		}
	}
	return math.Sqrt(least)
}

func TestEachMomentAgreesWithASearchOfEveryPairOfPoints(t *testing.T) {
	t.Parallel()
	m, apart, touching := rounded(), 0, 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 16))
		s := stance{turn: random.Float64() * 360, pitch: random.Float64()*12 - 6}
		line, y := scribble(random, s), yards[seed%4]
		line.points = line.points[:2]
		OK(t, measure.Scene{Model: m, Lines: y.lines(line)}.Moments(y.track(m, []stance{s}), func(got measure.Moment) error {
			body := leastApart(dotted(onGround(append(m.Body, m.Body[0]), s)), dotted(line.points))
			wheel := leastApart(onGround(m.Wheels, s), dotted(line.points))
			switch {
			case got.Body == nil || got.Wheel == nil:
				Equal(t, "out of sight", wheel > 4.9, true)
			case got.Body.ClearanceM+line.widthM/2 > 0:
				apart++
				near(t, fmt.Sprint("the body with seed ", seed), got.Body.ClearanceM, body-line.widthM/2, 0.005)
				near(t, fmt.Sprint("the wheel with seed ", seed), got.Wheel.ClearanceM, wheel-line.widthM/2, 0.005)
			case body < 0.005:
				touching++
			default:
				Equal(t, "the line is wholly under the car", leastApart(onGround([][2]float64{{0, 0.9}}, s), line.points) < 2.2, true)
			}
			return nil
		}))
	}
	Equal(t, fmt.Sprint(apart, " clear and ", touching, " touching are enough"), apart > 20 && touching > 5, true)
}

func TestTheDepthPastALongLineIsThatOfTheFurthestPoint(t *testing.T) {
	t.Parallel()
	m := rounded()
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 17))
		turn, depth := random.Float64()*360, random.Float64()*1.5+0.01
		stances := along(80, func(share float64) stance { return stance{x: -8 * (1 - share), turn: turn} })
		furthest := func(points [][2]float64) float64 {
			return slices.MaxFunc(onGround(points, stances[80]), func(a, b [2]float64) int { return int((a[0] - b[0]) * 1e9) })[0]
		}
		x := furthest(m.Body) - depth
		got := yards[seed%4].measure(m, stances, edge(x, -40, x, -0.3, x, 0.8, x, 40))
		near(t, fmt.Sprint("the body with seed ", seed), theOnly(t, measure.Body, got).ClearanceM, -depth, 0.005)
		near(t, fmt.Sprint("the wheel with seed ", seed), theOnly(t, measure.Wheel, got).ClearanceM, x-furthest(m.Wheels), 0.005)
	}
}

func TestAMirrorThatTouchesIsNamed(t *testing.T) {
	a := theOnly(t, measure.Body, yards[0].measure(rounded(), straight(0, 9), edge(-0.95, -9, -0.95, 20)))
	near(t, "clearance", a.ClearanceM, -0.05, 0.005)
	Equal(t, "the point", fmt.Sprint(a.Point, " ", a.Spot), "20 left_mirror")
}

func TestALineThatIsDrivenAcrossDoesNotHideTheOneAtTheSide(t *testing.T) {
	y := yards[0]
	scene := measure.Scene{Model: saloon(), Lines: y.lines(edge(-1.6, 10, 1.6, 10), edge(1.1, 0, 1.1, 30))}
	moments := 0
	OK(t, scene.Moments(y.track(saloon(), straight(0, 20)), func(m measure.Moment) error {
		moments++
		near(t, "the body", m.Body.ClearanceM, 0.2, 0.005)
		near(t, "the wheel", m.Wheel.ClearanceM, 0.3, 0.005)
		return nil
	}))
	Equal(t, "moments", moments, 202)
}

func TestTheRealCarDrivesTheRealCaptureNoseFirst(t *testing.T) {
	model := Must(carmodel.Parse(Capture(t, "car_model_32_points.ets")))
	var points []exam.Point
	assembler := nmea.NewAssembler(nmea.Options{Checksums: nmea.Lenient, OnEpoch: func(e nmea.Epoch) { points = append(points, e) }})
	Must(assembler.Write(Capture(t, "ksxt_examcar_5hz_moving.txt")))
	assembler.End()

	// A line lies across the way that the antenna went, 3.6 m beyond its last point. Only the positions say which way that is.
	from, to := points[len(points)-4], points[len(points)-1]
	east, north := exam.MetresPerDegree(to.Latitude.Value)
	way := math.Atan2((to.Longitude.Value-from.Longitude.Value)*east, (to.Latitude.Value-from.Latitude.Value)*north)
	ahead := yard{to.Latitude.Value, to.Longitude.Value, way / radians}
	a := theOnly(t, measure.Body, Must(measure.Scene{Model: &model, Lines: ahead.lines(edge(-5, 3.6, 5, 3.6))}.Measure(exam.TrackOf(points), nil)))
	Contains(t, a.Spot, "front")
	near(t, "clearance", a.ClearanceM, 3.6-3.09, 0.05)
	Equal(t, "verdict", a.Verdict, measure.Clear)
}

// An hour at 20 Hz between two winding lines of 10,000 segments each, so that the car is always within 1 m of both.
func BenchmarkAnHourOnTwentyThousandSegments(b *testing.B) {
	for _, segmentM := range []float64{0.5, 0.1} {
		b.Run(fmt.Sprint(segmentM, "m"), func(b *testing.B) {
			at := func(metres, aside float64) stance {
				turn := math.Atan(0.3 * math.Cos(metres/20))
				return stance{x: 6*math.Sin(metres/20) + aside*math.Cos(turn), y: metres - aside*math.Sin(turn), turn: turn / radians}
			}
			var left, right mark
			for i := range 10_001 {
				l, r := at(float64(i)*segmentM, -1.6), at(float64(i)*segmentM, 1.6)
				left.points, right.points = append(left.points, [2]float64{l.x, l.y}), append(right.points, [2]float64{r.x, r.y})
			}
			var points []exam.Point
			stances := along(71_999, func(share float64) stance { return at(share*10_000*segmentM, 0.7*math.Sin(share*300)) })
			OK(b, yards[0].track(rounded(), stances)(func(p *exam.Point) error {
				p.Time.Value.UTC = Start.Add(time.Duration(len(points)) * 50 * time.Millisecond)
				points = append(points, *p)
				return nil
			}))
			scene := measure.Scene{Model: rounded(), Lines: yards[0].lines(left, right)}
			for b.Loop() {
				Equal(b, "approaches", len(Must(scene.Measure(exam.TrackOf(points), nil)).Approaches) > 50, true)
			}
		})
	}
}
