package plane_test

import (
	"fmt"
	"testing"

	"examtrack/internal/measure/plane"
	. "examtrack/internal/testkit"
)

func segment(ax, ay, bx, by float64) plane.Segment {
	return plane.Segment{A: plane.Point{X: ax, Y: ay}, B: plane.Point{X: bx, Y: by}}
}

func TestAPathThroughAJointCrossesOnce(t *testing.T) {
	for _, path := range []plane.Segment{segment(1, -1, 1, 1), segment(1, 1, 1, -1), segment(0, -1, 2, 1)} {
		_, first := path.Crossing(segment(0, 0, 1, 0))
		_, second := path.Crossing(segment(1, 0, 2, 0))
		Equal(t, fmt.Sprint(path), first != second, true)
	}
}

func TestTheDistanceBetweenTwoSegments(t *testing.T) {
	for other, want := range map[plane.Segment]float64{
		segment(2, -1, 2, 1): 0, segment(2, 3, 2, 9): 3, segment(7, 4, 9, 4): 5, segment(-9, 2, 9, 2): 2, segment(1, 1, 1, 1): 1,
	} {
		Equal(t, fmt.Sprint(other), segment(0, 0, 4, 0).To(other), want)
	}
}

func TestAnOutlineWithANotch(t *testing.T) {
	notched := plane.PolygonOf([][2]float64{{0, 0}, {4, 0}, {4, 0}, {4, 4}, {2, 1}, {0, 4}})
	Equal(t, "beside the notch", notched.Holds(plane.Point{X: 0.5, Y: 2}), true)
	Equal(t, "in the notch", notched.Holds(plane.Point{X: 2, Y: 2}), false)
	Equal(t, "the nearest point", notched.Nearest(plane.Point{X: 2, Y: 0.75}), plane.Point{X: 2, Y: 1})
	_, _, found := notched.SelfCrossing()
	Equal(t, "a repeated corner is a crossing", found, false)
}
