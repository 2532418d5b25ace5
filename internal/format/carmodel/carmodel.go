// Package carmodel reads the surveyed outline of an exam car: as JSON, or as the 32-point list of exam systems.
package carmodel

import (
	"encoding/json"
	"strings"

	"examtrack/internal/format/textfile"
	"examtrack/internal/measure/plane"
)

// MaxBytes is the largest file that is read.
const MaxBytes = 64 << 10

// Model is a car in metres on the ground, as right and forward from the point under the positioning antenna.
// Its points are numbered from 1, first the body's and then the wheels'.
type Model struct {
	Name             string       `json:"name"`
	AntennaHeightM   *float64     `json:"antenna_height_m"`   // nil if the file does not give it
	HeadingOffsetDeg float64      `json:"heading_offset_deg"` // the car's heading less the receiver's
	Body             [][2]float64 `json:"body"`
	Wheels           [][2]float64 `json:"wheels"`            // where tyres meet the ground
	Mirrors          []int        `json:"mirrors,omitempty"` // the numbers of the body's points that are mirrors
}

// Parse reads a file in either format. It fails with an exam.Error that names the cause.
func Parse(data []byte) (Model, error) {
	if len(data) > MaxBytes {
		return Model{}, refuse("too_large", "", "a car model can have up to %d kB", MaxBytes>>10)
	}
	text := strings.TrimSpace(textfile.Decode(data))
	read := readList
	if strings.HasPrefix(text, "{") {
		read = readJSON
	}
	m, err := read(text)
	if err != nil {
		return Model{}, err
	}
	return m, m.Check()
}

// File returns the model as JSON. Every file that describes the same car gives the same bytes.
func (m Model) File() []byte {
	text, _ := json.Marshal(m) // its numbers are finite
	return append(text, '\n')
}

// Sizes are the figures by which a person can tell that a model is the right one.
type Sizes struct {
	LengthM    float64 `json:"length_m"`
	WidthM     float64 `json:"width_m"` // over the mirrors
	WheelbaseM float64 `json:"wheelbase_m"`
	TrackM     float64 `json:"track_m"` // between the outermost points of the wheels
	RearM      float64 `json:"rear_m"`  // from the antenna
}

// Sizes returns the main sizes of a model that has passed [Model.Check].
func (m Model) Sizes() Sizes {
	body := plane.BoxOf(plane.PolygonOf(m.Body))
	sizes := Sizes{LengthM: body.Size().Y, WidthM: body.Size().X, RearM: -body.Min.Y}
	if len(m.Wheels) > 0 {
		wheels := plane.BoxOf(plane.PolygonOf(m.Wheels)).Size()
		sizes.WheelbaseM, sizes.TrackM = wheels.Y, wheels.X
	}
	return sizes
}
