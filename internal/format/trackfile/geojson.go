package trackfile

import (
	"bufio"
	"encoding/json"
	"fmt"

	"examtrack/exam"
)

func writeGeoJSON(w *bufio.Writer, track exam.Track, title string) error {
	name, _ := json.Marshal(title) // a string always marshals
	fmt.Fprintf(w, `{"type":"FeatureCollection","name":%s,"features":[`, name)
	separator, start := "", []byte(nil)
	err := writeStretches(w, track, func(b []byte, p *exam.Point, at place) []byte {
		opening, closing := `"LineString","coordinates":[`, "]"
		if at.first && at.last {
			opening, closing = `"Point","coordinates":`, ""
		}
		if at.first {
			b = fmt.Appendf(b, "%s\n"+`{"type":"Feature","geometry":{"type":%s`, separator, opening)
			separator = ","
			start, _ = p.Time.MarshalJSON()
		} else {
			b = append(b, ",\n"...)
		}
		b = append(appendCoordinates(append(b, '['), p), ']')
		if at.last {
			end, _ := p.Time.MarshalJSON()
			b = fmt.Appendf(b, `%s},"properties":{"start":%s,"end":%s}}`, closing, start, end)
		}
		return b
	})
	w.WriteString("\n]}\n")
	return err
}
