package measure_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// A drive is built to leave one part a given clearance from one line. Each is worked out by hand from the saloon's sizes.
type drive struct {
	part  measure.Part
	spot  string
	build func(clearance float64) ([]stance, mark)
}

var hill = math.Atan(0.1)

// leftTurn is half a circle of 5 m about (-5, 0).
var leftTurn = along(720, func(share float64) stance {
	sin, cos := math.Sincos(share * math.Pi)
	return stance{x: 5*cos - 5, y: 5 * sin, turn: -180 * share}
})

func backwards(stances []stance) []stance {
	stances = slices.Clone(stances)
	slices.Reverse(stances)
	return stances
}

func onHill(stances []stance, sign float64) []stance {
	return each(stances, func(s *stance) { s.pitch = sign * hill / radians })
}

func arc(radius float64) (m mark) {
	for degrees := -60.0; degrees <= 240; degrees++ {
		sin, cos := math.Sincos(degrees * radians)
		m.points = append(m.points, [2]float64{radius*cos - 5, radius * sin})
	}
	return m
}

// swerve moves half a metre to the right and back, always facing the same way.
var swerve = along(200, func(share float64) stance { return stance{x: 0.5 * math.Sin(share*math.Pi), y: 20 * share} })

var drives = map[string]drive{
	"the side, by a line that it runs along from the start": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(0.9+c, -30, 0.9+c, 50)
	}},
	"the side, in a swerve towards paint": {measure.Body, "", func(c float64) ([]stance, mark) {
		return swerve, edge(1.475+c, -30, 1.475+c, 50).painted(0.15)
	}},
	"the side, by a short line that it passes": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(-0.9-c, 9, -0.9-c, 11)
	}},
	"the side, with a line's end poking into it": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(0.9+c, 10, 6, 10)
	}},
	"the side, with a slanted line's end poking into it": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(5, 14, 0.9+c, 10)
	}},
	"the side, with a line's corner poking into it": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(5, 6, 0.9+c, 10, 5, 14)
	}},
	"the side, at the corner where a closed line begins": {measure.Body, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(0.9+c, 10, 5, 14, 5, 6, 0.9+c, 10)
	}},
	"the side, on the inside of a curve": {measure.Body, "left", func(c float64) ([]stance, mark) {
		return leftTurn, arc(4.1 - c)
	}},
	"the nose, swinging out in a turn": {measure.Body, "front_right", func(c float64) ([]stance, mark) {
		y := math.Hypot(5.9, 3.1) + c
		return leftTurn, edge(-30, y, 30, y)
	}},
	"the nose, swinging out in reverse": {measure.Body, "front_right", func(c float64) ([]stance, mark) {
		return backwards(leftTurn), arc(math.Hypot(5.9, 3.1) + c)
	}},
	"the tail, reversing into a bay that is one line": {measure.Body, "", func(c float64) ([]stance, mark) {
		return thereAndBack(8, 0), edge(-1.15, 4, -1.15, -1.3-c, 1.15, -1.3-c, 1.15, 4)
	}},
	"the nose, up a 10% hill": {measure.Body, "", func(c float64) ([]stance, mark) {
		y := 10 + 3.1*math.Cos(hill) + c
		return onHill(straight(0, 10), 1), edge(-3, y, 3, y)
	}},
	"the tail, reversing up a 10% hill": {measure.Body, "", func(c float64) ([]stance, mark) {
		y := -1.3*math.Cos(hill) - c
		return onHill(straight(10, 0), -1), edge(-3, y, 3, y)
	}},
	"a wheel, by a line that it runs along from the start": {measure.Wheel, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(0.8+c, -30, 0.8+c, 50)
	}},
	"a wheel, in a swerve towards paint": {measure.Wheel, "", func(c float64) ([]stance, mark) {
		return swerve, edge(1.375+c, -30, 1.375+c, 50).painted(0.15)
	}},
	"a wheel, by a line that begins and ends beside it": {measure.Wheel, "", func(c float64) ([]stance, mark) {
		return straight(0, 20), edge(-0.8-c, 8, -0.8-c, 14)
	}},
	"a wheel, clipping a line's end": {measure.Wheel, "", func(c float64) ([]stance, mark) {
		return along(400, func(share float64) stance { return stance{y: 8 * share} }), edge(0.8+c, 9, 6, 9)
	}},
	"a front wheel, on the outside of a curve": {measure.Wheel, "front_right", func(c float64) ([]stance, mark) {
		return leftTurn, arc(math.Hypot(5.8, 2.2) + c)
	}},
	"a rear wheel, reversing on the inside of a curve": {measure.Wheel, "rear_left", func(c float64) ([]stance, mark) {
		return backwards(leftTurn), arc(math.Hypot(4.2, 0.3) - c)
	}},
	"a front wheel, up a 10% hill": {measure.Wheel, "", func(c float64) ([]stance, mark) {
		y := 10 + 2.2*math.Cos(hill) + c
		return onHill(straight(0, 10), 1), edge(-3, y, 3, y)
	}},
}

func TestFiveCentimetresOverAndShortAreMeasuredToFiveMillimetres(t *testing.T) {
	t.Parallel()
	worst := 0.0
	for name, d := range drives {
		for clearance, verdict := range map[float64]measure.Verdict{-0.05: measure.Over, 0.05: measure.Clear} {
			t.Run(fmt.Sprint(name, " ", verdict), func(t *testing.T) {
				stances, line := d.build(clearance)
				for _, y := range yards {
					a := theOnly(t, d.part, y.measure(saloon(), stances, line))
					near(t, "clearance", a.ClearanceM, clearance, 0.005)
					near(t, "uncertainty", a.UncertaintyM, 0.03, 0.01)
					near(t, "the dimension line", math.Hypot(a.From[0]-a.To[0], a.From[1]-a.To[1]), 0.05, 0.005)
					Equal(t, "verdict", a.Verdict, verdict)
					Equal(t, "crossed, or beside a gap", a.Crossed || a.BesideGap, false)
					Equal(t, "spot "+a.Spot, d.spot == "" || a.Spot == d.spot, true)
					worst = max(worst, math.Abs(a.ClearanceM-clearance))
				}
			})
		}
	}
	t.Logf("%d drives; the worst is %.0f mm off", 2*len(drives)*len(yards), 1000*worst)
}

func TestShortOfFixedFiveCentimetresAreUndecided(t *testing.T) {
	t.Parallel()
	for name, edit := range map[string]func(*nmea.Solution){
		"a float position": func(s *nmea.Solution) { s.Quality = nmea.RTKFloat },
		"a float heading":  func(s *nmea.Solution) { s.HeadingQuality = nmea.RTKFloat },
		"a single heading": func(s *nmea.Solution) { s.HeadingQuality = nmea.Single },
		"a single fix":     func(s *nmea.Solution) { s.Quality = nmea.Single },
		"no pitch":         func(s *nmea.Solution) { s.Pitch = nmea.Optional[float64]{} },
		"a roll of 6°":     func(s *nmea.Solution) { s.Roll = nmea.Some(-6.0) },
	} {
		t.Run(name, func(t *testing.T) {
			for _, d := range drives {
				for _, clearance := range []float64{-0.05, 0.05} {
					stances, line := d.build(clearance)
					a := theOnly(t, d.part, yards[0].measure(saloon(), each(stances, func(s *stance) { s.edit = edit }), line))
					if name == "no pitch" && stances[0].pitch != 0 {
						near(t, "a hill that is not seen", a.ClearanceM, clearance, a.UncertaintyM+0.02)
						continue
					}
					Equal(t, "verdict", a.Verdict, measure.Undecided)
					Equal(t, "over a decimetre", a.UncertaintyM > 0.14, true)
				}
			}
		})
	}
}

func inFloat(s *nmea.Solution) { s.Quality = nmea.RTKFloat }

func TestAPassIsClearOnlyIfAllOfItIs(t *testing.T) {
	stances := slices.Clone(swerve)
	stances[40].edit = inFloat
	a := theOnly(t, measure.Body, yards[0].measure(saloon(), stances, edge(1.5, -30, 1.5, 50)))
	near(t, "clearance", a.ClearanceM, 0.1, 0.005)
	Equal(t, "verdict", a.Verdict, measure.Undecided)
}

func TestAMomentInDoubtDoesNotHideOneThatIsOver(t *testing.T) {
	stances := slices.Clone(swerve)
	stances[20].x, stances[20].edit = 0.7, inFloat
	a := theOnly(t, measure.Body, yards[0].measure(saloon(), stances, edge(1.3, -30, 1.3, 50)))
	near(t, "clearance", a.ClearanceM, -0.1, 0.005)
	Equal(t, "verdict", a.Verdict, measure.Over)
}

func TestAPartThatIsPastThePaintIsStillOver(t *testing.T) {
	for _, depth := range []float64{0.3, 0.7, 1.2} {
		wide := along(300, func(share float64) stance { return stance{x: (2 + depth) * math.Sin(share*math.Pi), y: 30 * share} })
		m := yards[1].measure(saloon(), wide, edge(2.875, -30, 2.875, 60).painted(0.15))
		near(t, "the wheel", theOnly(t, measure.Wheel, m).ClearanceM, -depth, 0.005)
		near(t, "the body", theOnly(t, measure.Body, m).ClearanceM, -depth-0.1, 0.005)
	}
}

func TestDrivingRightAcrossALineIsOneApproachThatSaysSo(t *testing.T) {
	m := yards[2].measure(saloon(), straight(0, 20), edge(-1.6, 10, 1.6, 10).painted(0.3))
	for _, part := range []measure.Part{measure.Body, measure.Wheel} {
		a := theOnly(t, part, m)
		Equal(t, "verdict", a.Verdict, measure.Over)
		Equal(t, "crossed", a.Crossed, true)
	}
}

func TestABayDrawnAsOneOutlineStillShowsItsBackLine(t *testing.T) {
	bay := edge(-1.15, 3.8, -1.15, -1.25, 1.15, -1.25, 1.15, 3.8, -1.15, 3.8)
	found := of(measure.Body, yards[0].measure(saloon(), straight(8, 0), bay))
	Equal(t, "approaches", len(found), 2)
	Equal(t, "the mouth is crossed", found[0].Crossed, true)
	near(t, "the back line", found[1].ClearanceM, -0.05, 0.005)
}

func TestALineBetweenTheAxlesThatNoWheelReachedLeavesThemClear(t *testing.T) {
	sideways := along(20, func(share float64) stance { return stance{x: share} })
	m := yards[0].measure(saloon(), sideways, edge(1.5, 0, 6, 0))
	near(t, "the rear wheel", theOnly(t, measure.Wheel, m).ClearanceM, 0.3, 0.005)
	near(t, "the body", theOnly(t, measure.Body, m).ClearanceM, -0.4, 0.005)
}

func TestEachPassWithinAMetreHasItsOwnApproach(t *testing.T) {
	twice := slices.Concat(thereAndBack(0, 6.7), thereAndBack(0, 6.3), thereAndBack(0, 5.8))
	found := of(measure.Body, yards[3].measure(saloon(), twice, edge(-3, 10, 3, 10)))
	Equal(t, "passes", len(found), 2)
	near(t, "the first", found[0].ClearanceM, 0.2, 0.005)
	near(t, "the second", found[1].ClearanceM, 0.6, 0.005)
	Equal(t, "its time", found[0].At.UTC, Start.Add(68*step))
}

func TestNothingIsMeasuredAcrossAGap(t *testing.T) {
	for name, lose := range map[string]func(*stance){
		"no point": func(s *stance) { s.isMissing = true },
		"no fix":   func(s *stance) { s.edit = func(s *nmea.Solution) { s.Position = nmea.Position{Quality: nmea.NoFix} } },
		"no heading": func(s *stance) {
			s.edit = func(s *nmea.Solution) { s.Attitude = nmea.Attitude{HeadingQuality: nmea.NoFix} }
		},
	} {
		t.Run(name, func(t *testing.T) {
			stances := each(straight(0, 20), func(s *stance) {
				if s.y > 6.6 && s.y < 11.6 {
					lose(s)
				}
			})
			found := of(measure.Body, yards[0].measure(saloon(), stances, edge(-3, 10, 3, 10)))
			Equal(t, "one pass on each side", len(found), 2)
			for _, a := range found {
				Equal(t, "clear, and beside a gap", a.Verdict == measure.Clear && a.BesideGap, true)
			}
		})
	}
}

func TestAJumpOverALineIsNoCrossing(t *testing.T) {
	m := yards[0].measure(saloon(), slices.Concat(straight(0, 6.5), straight(11.8, 20)), edge(-3, 10, 3, 10))
	for _, a := range m.Approaches {
		Equal(t, "verdict", a.Verdict, measure.Clear)
	}
	Equal(t, "approaches", len(m.Approaches), 2)
}

func TestItSaysWhereTheNearestMomentMayLieBetweenTwoPoints(t *testing.T) {
	fast := along(36, func(share float64) stance { return stance{y: 20 * share} })
	byAnEnd := theOnly(t, measure.Wheel, yards[0].measure(saloon(), fast[:18], edge(0.9, 10.8, 6, 10.8)))
	Equal(t, "passing a line's end", byAnEnd.BetweenPoints, true)
	near(t, "step", byAnEnd.StepM, 0.556, 0.002)
	Equal(t, "along a line", theOnly(t, measure.Wheel, yards[0].measure(saloon(), fast, edge(0.9, -9, 0.9, 40))).BetweenPoints, false)
}

func TestTheHeadingsOffsetTurnsTheCar(t *testing.T) {
	for _, offset := range []float64{-2.5, 90, 180} {
		m := saloon()
		m.HeadingOffsetDeg = offset
		for name, d := range drives {
			stances, line := d.build(-0.05)
			a := theOnly(t, d.part, yards[1].measure(m, stances, line))
			if stances[0].pitch != 0 && offset == 90 {
				Equal(t, name+", where the receiver cannot see the hill", math.Abs(a.ClearanceM+0.05) < a.UncertaintyM+0.02 && a.UncertaintyM > 0.14, true)
				continue
			}
			near(t, name, a.ClearanceM, -0.05, 0.005)
			Equal(t, name, a.Verdict, measure.Over)
		}
	}
}

func TestAnUnknownAntennaHeightCostsCertaintyOnlyOnASlope(t *testing.T) {
	m := saloon()
	m.AntennaHeightM = nil
	for name, want := range map[string]measure.Verdict{"the nose, up a 10% hill": measure.Undecided, "the nose, swinging out in a turn": measure.Over} {
		stances, line := drives[name].build(-0.05)
		Equal(t, name, theOnly(t, measure.Body, yards[0].measure(m, stances, line)).Verdict, want)
	}
}

func TestWithoutAModelOrLinesThereAreOnlyStops(t *testing.T) {
	y := yards[0]
	track := y.track(saloon(), slices.Concat(straight(0, 9), standing(9, 2)))
	for _, scene := range []measure.Scene{{Model: saloon()}, {Lines: y.lines(edge(-3, 10, 3, 10))}} {
		m := Must(scene.Measure(track, nil))
		Equal(t, "approaches", m.Approaches, []measure.Approach{})
		Equal(t, "stops", len(m.Stops), 1)
	}
}

func uncrossed(part measure.Part, m measure.Measures) measure.Measures {
	m.Approaches = slices.DeleteFunc(of(part, m), func(a measure.Approach) bool { return a.Crossed })
	return m
}

func TestEnteringABayThatIsOneOutlineHidesNoneOfItsSides(t *testing.T) {
	bay := edge(-1.15, 3.8, -1.15, -1.6, 1.15, -1.6, 1.15, 3.8, -1.15, 3.8)
	for _, aside := range []float64{0, 0.3, 0.45} {
		for _, depth := range []float64{0, 1.5} {
			m := yards[1].measure(saloon(), each(straight(9, depth), func(s *stance) { s.x = aside }), bay)
			near(t, "the body", theOnly(t, measure.Body, uncrossed(measure.Body, m)).ClearanceM, 0.25-aside, 0.005)
			near(t, "the wheel", theOnly(t, measure.Wheel, uncrossed(measure.Wheel, m)).ClearanceM, 0.35-aside, 0.005)
		}
	}
}

func TestAWheelThatRollsOverALinesEndIsOverByThatMuch(t *testing.T) {
	for _, count := range []int{36, 200} {
		passing := along(count, func(share float64) stance { return stance{y: 20 * share} })
		found := of(measure.Wheel, yards[2].measure(saloon(), passing, edge(0.5, 10, 6, 10)))
		Equal(t, "there are approaches", len(found) > 0, true)
		for _, a := range found {
			near(t, "clearance", a.ClearanceM, -0.3, 0.005)
			Equal(t, "crossed", a.Crossed, false)
		}
	}
}

func TestAWheelThatCutsACornerIsNeverClear(t *testing.T) {
	tip := (math.Hypot(4.2, 0.3) + 0.1) / math.Sqrt2 // 10 cm beyond the path of the inner rear wheel
	cut := func(count int) measure.Approach {
		turn := along(count, func(share float64) stance { return leftTurn[int(share*360)] })
		return theOnly(t, measure.Wheel, yards[0].measure(saloon(), turn, edge(tip-5, -2.5, tip-5, tip, -7.5, tip)))
	}
	near(t, "with points 2 cm apart", cut(360).ClearanceM, -0.1/math.Sqrt2, 0.015)
	for count := 12; count < 30; count++ {
		a := cut(count)
		Equal(t, fmt.Sprintf("%+v is clear, or too far over", a), a.Verdict == measure.Clear || a.ClearanceM < -0.08, false)
	}
}

func TestAStraddledLineIsSaidToBeOne(t *testing.T) {
	Equal(t, "straddled", theOnly(t, measure.Wheel, yards[0].measure(saloon(), straight(0, 20), edge(0.6, 8, 0.6, 14))).Straddled, true)
	Equal(t, "driven over", theOnly(t, measure.Wheel, yards[0].measure(saloon(), swerve, edge(1.1, -30, 1.1, 50))).Straddled, false)
}

func TestOneWildPointDecidesNothing(t *testing.T) {
	for name, spoil := range map[string]func(*stance){
		"30 cm aside":      func(s *stance) { s.x = 0.3 },
		"2.6 m aside":      func(s *stance) { s.x = 2.6 },
		"turned by 25°":    func(s *stance) { s.turn = 25 },
		"float, 1 m aside": func(s *stance) { s.x, s.edit = 1, inFloat },
		"single, 2.6 m aside": func(s *stance) {
			s.x, s.edit = 2.6, func(s *nmea.Solution) { s.Quality = nmea.Single }
		},
	} {
		t.Run(name, func(t *testing.T) {
			stances := straight(0, 10)
			spoil(&stances[50])
			for _, a := range yards[0].measure(saloon(), stances, edge(1.1, -30, 1.1, 50)).Approaches {
				Equal(t, fmt.Sprintf("%+v is over or crossed", a), a.Verdict == measure.Over || a.Crossed, false)
			}
		})
	}
}

func TestANoisyReceiverDoesNotPutAClearCarOver(t *testing.T) {
	for seed := range uint64(60) {
		noise, sigma := rand.New(rand.NewPCG(seed, 1)).NormFloat64, []float64{0.01, 0.015, 0.02}[seed%3]
		stances := each(straight(0, 10), func(s *stance) { s.x, s.y = sigma*noise(), s.y+sigma*noise() })
		Equal(t, fmt.Sprint("seed ", seed), theOnly(t, measure.Body, yards[0].measure(saloon(), stances, edge(0.91, -30, 0.91, 50))).Verdict, measure.Undecided)
	}
}

func TestAHeadingThatDoesNotFitTheMotionIsNamed(t *testing.T) {
	for turn, want := range map[float64]float64{0: 0, 0.8: 0, -3: 3, 90: -90, 180: 180} {
		m := yards[0].measure(saloon(), each(slices.Concat(straight(0, 60), straight(60, 55)), func(s *stance) { s.turn = turn }))
		near(t, fmt.Sprint("misfit at ", turn), math.Remainder(m.HeadingMisfitDeg-want, 360), 0, 0.1)
	}
}

func TestAWheelThatGrazesALinesEndAtAnAngleIsOverByNoMore(t *testing.T) {
	for _, degrees := range []float64{35, 60, 120, 145} {
		sin, cos := math.Sincos(degrees * radians)
		for _, depth := range []float64{0.005, 0.05} {
			for _, a := range of(measure.Wheel, yards[3].measure(saloon(), straight(0, 20), edge(0.8-depth, 10, 0.8+6*sin, 10+6*cos))) {
				Equal(t, fmt.Sprintf("at %g°, %+v is too far over", degrees, a), a.ClearanceM < -depth-0.005, false)
			}
		}
	}
}

func TestAHeadingThatIsOneDegreeOffDecidesNothingWithinItsReach(t *testing.T) {
	for turn, clearance := range map[float64]float64{1: 0.02, -1: -0.02, 3: 0.02} {
		a := theOnly(t, measure.Body, yards[0].measure(saloon(), each(straight(0, 40), func(s *stance) { s.turn = turn }), edge(0.9+clearance, 41.5, 0.9+clearance, 50)))
		Equal(t, fmt.Sprint("verdict at ", turn, "°"), a.Verdict, measure.Undecided)
	}
}
