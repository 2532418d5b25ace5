package receiver

import (
	"testing"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestARateThatWorkedIsTriedAgainBetweenTheOthers(t *testing.T) {
	var s baudSearch
	s.next()
	s.hear([]byte("$GPHDT,98.397404,T*39\r\n"), nmea.Strict)
	var rates []int
	for range 4 {
		s.next()
		rates = append(rates, s.rate())
	}
	Equal(t, "rates", rates, []int{460800, 9600, 230400, 9600})
}

func TestARightChecksumProvesARateThoughTheLineCannotBeRead(t *testing.T) {
	for line, proves := range map[string]bool{sim.Line("GPGGA,013000"): true, "$GPGGA,013000*00\r\n": false} {
		var s baudSearch
		s.hear([]byte(line), nmea.Strict)
		Equal(t, line, s.proven, proves)
	}
}
