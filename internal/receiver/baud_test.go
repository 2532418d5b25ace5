package receiver

import (
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestARateThatWorkedIsTriedAgainBetweenTheOthers(t *testing.T) {
	var s baudSearch
	s.next()
	s.givesUp([]byte("$GPHDT,98.397404,T*39\r\n"), nmea.Strict)
	var rates []int
	for range 4 {
		s.next()
		rates = append(rates, s.rate())
	}
	Equal(t, "rates", rates, []int{460800, 9600, 230400, 9600})
}
