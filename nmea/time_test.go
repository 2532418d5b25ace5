package nmea_test

import (
	"testing"
	"time"

	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestSubAgreesWithTimeHoweverFarApart(t *testing.T) {
	moments := []time.Time{{}, Start, Start.Add(-time.Nanosecond), Start.Add(1200 * time.Millisecond), Start.AddDate(68, 0, 0), Start.AddDate(69, 0, 0), Start.AddDate(300, 0, 0)}
	for _, a := range moments {
		for _, b := range moments {
			Equal(t, a.String()+" less "+b.String(), nmea.Instant{UTC: a}.Sub(nmea.Instant{UTC: b}), a.Sub(b))
		}
	}
}
