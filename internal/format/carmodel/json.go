package carmodel

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Other fields are passed over. One that is nearly ours must not be, or a misspelt offset would pass for none.
var (
	fields   = []string{"antenna_height_m", "heading_offset_deg", "wheels", "mirrors"}
	likeOurs = regexp.MustCompile(`^(antenna|head|height|offset|wheel$|mirror$)`)
)

func readJSON(text string) (Model, error) {
	var named map[string]json.RawMessage
	var m Model
	var written struct{ Body, Wheels [][]*float64 } // in m, a missing coordinate reads as 0
	for _, into := range []any{&named, &m, &written} {
		if err := json.Unmarshal([]byte(text), into); err != nil {
			return Model{}, refuse("json", "", "this is not a car model in JSON: %v", err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(named)) {
		if lower := strings.ToLower(name); likeOurs.MatchString(lower) && !slices.Contains(fields, lower) {
			return Model{}, refuse("field", name, "%.40q is no field of a car model; those are name, body, %s", name, strings.Join(fields, ", "))
		}
	}
	for i, point := range slices.Concat(written.Body, written.Wheels) {
		if len(point) < 2 || len(point) > 3 || slices.Contains(point, nil) {
			return Model{}, refuse("point", i+1, "point %d is not two numbers, [right, forward]", i+1)
		}
	}

	if last := len(m.Body) - 1; last > 0 && m.Body[last] == m.Body[0] {
		m.Body = m.Body[:last] // as GeoJSON closes a ring
	}
	if m.Wheels == nil {
		m.Wheels = [][2]float64{}
	}
	m.Name = strings.TrimSpace(m.Name)
	return m, nil
}
