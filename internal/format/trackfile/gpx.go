package trackfile

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"strings"

	"examtrack/exam"
)

func writeGPX(w *bufio.Writer, track exam.Track, title string) error {
	fmt.Fprintf(w, `%s<gpx version="1.1" creator="examtrack" xmlns="http://www.topografix.com/GPX/1/1" xmlns:e="urn:examtrack">
<trk><name>%s</name>
`, xml.Header, escapeXML(title))
	err := writeStretches(w, track, appendTrackPoint)
	w.WriteString("</trk>\n</gpx>\n")
	return err
}

func appendTrackPoint(b []byte, p *exam.Point, at place) []byte {
	if at.first {
		b = append(b, "<trkseg>\n"...)
	}
	b = appendNumber(append(b, `<trkpt lat="`...), p.Latitude.Value)
	b = append(appendNumber(append(b, `" lon="`...), p.Longitude.Value), `">`...)
	if p.HeightM.Valid {
		b = append(appendNumber(append(b, "<ele>"...), p.HeightM.Value), "</ele>"...)
	}
	if p.Time.Valid {
		b = fmt.Appendf(b, "<time>%s</time>", p.Time.Value)
	}
	if p.Satellites.Valid {
		b = fmt.Appendf(b, "<sat>%d</sat>", p.Satellites.Value)
	}
	b = fmt.Appendf(b, "<extensions><e:quality>%s</e:quality>", p.Quality)
	if p.Heading.Valid {
		b = append(appendNumber(append(b, "<e:heading>"...), p.Heading.Value), "</e:heading>"...)
	}
	b = append(b, "</extensions></trkpt>\n"...)
	if at.last {
		b = append(b, "</trkseg>\n"...)
	}
	return b
}

func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}
