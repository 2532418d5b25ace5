package trackfile

import (
	"bufio"
	"encoding/xml"
	"fmt"

	"examtrack/exam"
)

func writeKML(w *bufio.Writer, track exam.Track, title string) error {
	fmt.Fprintf(w, "%s<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n<Document><name>%s</name>\n", xml.Header, escapeXML(title))
	shape := ""
	err := writeStretches(w, track, func(b []byte, p *exam.Point, at place) []byte {
		if at.first {
			shape = "LineString"
			if at.last {
				shape = "Point"
			}
			b = append(b, "<Placemark>"...)
			if p.Time.Valid {
				b = fmt.Appendf(b, "<name>%s</name>", p.Time.Value)
			}
			b = fmt.Appendf(b, "<%s><coordinates>\n", shape)
		}
		b = append(appendCoordinates(b, p), '\n')
		if at.last {
			b = fmt.Appendf(b, "</coordinates></%s></Placemark>\n", shape)
		}
		return b
	})
	w.WriteString("</Document>\n</kml>\n")
	return err
}
