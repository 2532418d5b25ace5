package trackfile

import (
	"bufio"
	"strconv"

	"examtrack/exam"
	"examtrack/nmea"
)

const csvHeader = "time,latitude,longitude,height_m,heading,pitch,roll,course,speed_kmh," +
	"east_m,north_m,up_m,east_kmh,north_kmh,up_kmh,quality,heading_quality,satellites,heading_satellites,composed\r\n"

func writeCSV(w *bufio.Writer, track exam.Track, _ string) error {
	w.WriteString(csvHeader)
	var row []byte
	return track(func(p *exam.Point) error {
		row = appendRow(row[:0], p)
		_, err := w.Write(row)
		return err
	})
}

func appendRow(b []byte, p *exam.Point) []byte {
	if p.Time.Valid {
		b, _ = p.Time.Value.AppendText(b)
	}
	for _, v := range [...]nmea.Optional[float64]{
		p.Latitude, p.Longitude, p.HeightM, p.Heading, p.Pitch, p.Roll, p.Course, p.SpeedKMH,
		p.EastM, p.NorthM, p.UpM, p.EastKMH, p.NorthKMH, p.UpKMH,
	} {
		b = append(b, ',')
		if v.Valid {
			b = appendNumber(b, v.Value)
		}
	}
	b = append(append(b, ','), p.Quality.String()...)
	b = append(append(b, ','), p.HeadingQuality.String()...)
	for _, n := range [...]nmea.Optional[int]{p.Satellites, p.HeadingSatellites} {
		b = append(b, ',')
		if n.Valid {
			b = strconv.AppendInt(b, int64(n.Value), 10)
		}
	}
	return append(strconv.AppendBool(append(b, ','), p.Composed), '\r', '\n')
}
