package measure

import (
	"math"

	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

// headingMisfit returns by how many degrees the car drives to the right of where it points. It is 0 if the drive is too short to tell.
func (d *drive) headingMisfit() float64 {
	const stretchM, fewest = 1, 20
	var angles []float64
	from := 0
	for i := range d.poses {
		start, p := &d.poses[from], &d.poses[i]
		if !d.continues(i) || p.quality != nmea.RTKFixed || p.headingQuality != nmea.RTKFixed || p.forward.To(start.forward) > 0.5*radians {
			from = i // in a turn, only the rear axle goes where the car points
		} else if way := start.seen(p.antenna); way.Length() >= stretchM {
			angles, from = append(angles, math.Atan2(way.X, way.Y)/radians), i
		}
	}
	if len(angles) < fewest {
		return 0
	}
	// The angles are doubled, so that reversing counts as driving forwards does.
	var sum plane.Point
	for _, angle := range angles {
		sin, cos := math.Sincos(2 * angle * radians)
		sum = sum.Plus(plane.Point{X: cos, Y: sin})
	}
	misfit := math.Atan2(sum.Y, sum.X) / 2 / radians
	if mostlyAgainst := 5*countFacing(angles, misfit+180) > 4*len(angles); mostlyAgainst && len(angles) >= 2*fewest {
		misfit = math.Remainder(misfit+180, 360)
	}
	return misfit
}

func countFacing(angles []float64, degrees float64) (count int) {
	for _, angle := range angles {
		if math.Abs(math.Remainder(angle-degrees, 360)) < 90 {
			count++
		}
	}
	return count
}
