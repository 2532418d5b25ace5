package carmodel

import (
	"cmp"
	"fmt"
	"math"

	"examtrack/exam"
	"examtrack/internal/measure/plane"
)

// The limits leave room for anything from a motorcycle to a lorry.
const (
	maxBody, maxWheels  = 200, 64
	shortestM, longestM = 1, 25
	narrowestM, widestM = 0.3, 3.6
	highestM            = 5
	outsideM            = 0.3 // how far a wheel or the antenna may stand out from the body
)

// refuse gives the place in the file as the error's field, for the pages to put in their own words.
func refuse(reason string, place any, format string, args ...any) *exam.Error {
	refusal := exam.Errorf(exam.Invalid, "model_"+reason, format, args...)
	refusal.Field = fmt.Sprintf("%.40s", fmt.Sprint(place))
	return refusal
}

// Check fails with an [exam.Error] unless the model could be that of a real vehicle.
func (m Model) Check() error {
	if len(m.Body) < 3 || len(m.Body) > maxBody || len(m.Wheels) > maxWheels {
		return refuse("count", "", "the body needs 3 to %d points, and the wheels can have up to %d; see that the file is a car model", maxBody, maxWheels)
	}
	return cmp.Or(exam.CheckText("name", m.Name, 100), m.checkSizes(), m.checkOutline(), m.checkMounting())
}

func (m Model) checkSizes() error {
	sizes := m.Sizes()
	both := fmt.Sprintf("%.5g × %.5g", sizes.LengthM, sizes.WidthM)
	switch {
	case max(sizes.LengthM, sizes.WidthM) > 100*shortestM:
		return refuse("units", both, "the body measures %s, which looks like millimetres or centimetres; give metres", both)
	case sizes.WidthM > sizes.LengthM:
		return refuse("swapped", both, "the body is wider than it is long (%s m), so the coordinates look swapped; give right, then forward", both)
	case sizes.LengthM < shortestM || sizes.LengthM > longestM || sizes.WidthM < narrowestM || sizes.WidthM > widestM:
		return refuse("size", both, "the body measures %s m, which is no vehicle's size in metres", both)
	}
	return nil
}

func (m Model) checkOutline() error {
	body := plane.PolygonOf(m.Body)
	if first, second, found := body.SelfCrossing(); found {
		edges := fmt.Sprintf("%d–%d, %d–%d", first+1, first+2, second+1, (second+1)%len(body)+1)
		return refuse("crossing", edges, "the outline crosses itself at the edges %s; list its points in order round the car", edges)
	}
	isOnCar := func(p plane.Point) bool { return body.Holds(p) || body.Nearest(p).To(p) <= outsideM }
	for i, wheel := range plane.PolygonOf(m.Wheels) {
		if number := len(body) + i + 1; !isOnCar(wheel) {
			return refuse("wheel", number, "point %d, of a wheel, lies outside the body; its coordinates may be swapped, or in another unit", number)
		}
	}
	if !isOnCar(plane.Point{}) {
		return refuse("origin", "", "the antenna lies outside the body; measure from the point under the positioning antenna")
	}
	for _, number := range m.Mirrors {
		if number < 1 || number > len(body) {
			return refuse("mirror", number, "mirror %d is not the number of one of the body's points", number)
		}
	}
	return nil
}

func (m Model) checkMounting() error {
	if height := m.AntennaHeightM; height != nil && !(*height >= 0 && *height <= highestM) {
		return refuse("height", *height, "the antenna's height of %g is not from 0 to %d; give metres, not millimetres or centimetres", *height, highestM)
	}
	if math.Abs(m.HeadingOffsetDeg) > 360 {
		return refuse("offset", m.HeadingOffsetDeg, "the heading's offset of %g is not from -360 to 360 degrees", m.HeadingOffsetDeg)
	}
	return nil
}

// Warnings returns what a person should know before the model is used.
func (m Model) Warnings() (warnings []*exam.Error) {
	if m.AntennaHeightM == nil {
		warnings = append(warnings, refuse("no_height", "", "the model has no antenna height, so measures on a slope are less certain"))
	}
	if len(m.Wheels) == 0 {
		warnings = append(warnings, refuse("no_wheels", "", "the model has no wheels, so only the body is measured"))
	}
	if sizes := m.Sizes(); sizes.RearM > sizes.LengthM*0.6 {
		warnings = append(warnings, refuse("backwards", "", "the positioning antenna is near the nose; see that the model does not face backwards"))
	}
	if number := m.lopsidedPoint(); number > 0 {
		warnings = append(warnings, refuse("lopsided", number, "the outline is lopsided at point %d; look for a mistyped coordinate", number))
	}
	return warnings
}

// lopsidedPoint returns the number of the body's point whose mirror image is furthest from the outline, or 0 if none is far.
func (m Model) lopsidedPoint() (number int) {
	if len(m.Wheels) == 0 {
		return 0
	}
	body, middle := plane.PolygonOf(m.Body), plane.BoxOf(plane.PolygonOf(m.Wheels)).Middle().X
	furthestM := 0.25
	for i, p := range body {
		if image := (plane.Point{X: 2*middle - p.X, Y: p.Y}); body.Nearest(image).To(image) > furthestM {
			number, furthestM = i+1, body.Nearest(image).To(image)
		}
	}
	return number
}
