package trackfile

import (
	"bufio"
	"strconv"

	"examtrack/exam"
	"examtrack/nmea"
)

// Plan is the compact JSON from which the pages draw a track. It leaves out the points that have no time.
var Plan = Format{Name: "json", MediaType: "application/json", write: writePlan}

func writePlan(w *bufio.Writer, track exam.Track, _ string) error {
	pace, err := track.Pace()
	if err != nil {
		return err
	}
	w.WriteString(`{"columns":["time_ms","latitude","longitude","heading","speed_kmh","quality","joined"],"rows":[`)
	var previous exam.Point
	var row []byte
	separator := ""
	err = track(func(p *exam.Point) error {
		joined := pace.Joins(&previous, p)
		previous = *p
		if !p.Time.Valid {
			return nil
		}
		row = strconv.AppendInt(append(append(row[:0], separator...), '['), p.Time.Value.UTC.UnixMilli(), 10)
		for _, v := range [...]nmea.Optional[float64]{p.Latitude, p.Longitude, p.Heading, p.SpeedKMH} {
			row = append(row, ',')
			if v.Valid {
				row = appendNumber(row, v.Value)
			} else {
				row = append(row, "null"...)
			}
		}
		row = strconv.AppendQuote(append(row, ','), p.Quality.String())
		row, separator = append(strconv.AppendBool(append(row, ','), joined), ']'), ",\n"
		_, err := w.Write(row)
		return err
	})
	w.WriteString("]}\n")
	return err
}
