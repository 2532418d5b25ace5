package sim

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
)

// A sentence writes its lines for one epoch. The simulator formats them itself
// and shares no code with package nmea, so that each can test the other.
type sentence func(*epoch) string

var dialects = map[string][]sentence{
	"ksxt":           {unicoreKSXT},
	"ksxt-document":  {documentKSXT},
	"ksxt-bynav":     {bynavKSXT},
	"ksxt-millis":    {millisKSXT},
	"ksxt-terminal":  {terminalKSXT},
	"ksxt-nmea":      {gga, rmc, eachSecond(gsa), eachSecond(gsv), unicoreKSXT},
	"hpd":            {hpd},
	"fpd":            {fpd},
	"gga-hpd":        {gga, hpd},
	"gga-hdt":        {gga, rmc, hdt},
	"gga-ths":        {gga, rmc, ths},
	"gga-hpr":        {gga, rmc, attitude("GNHPR")},
	"gga-tra":        {gga, rmc, attitude("GPTRA")},
	"gga-atr":        {gga, rmc, atr},
	"gga-ori":        {gga, rmc, ori},
	"gga-pashr":      {gga, rmc, pashr},
	"gga-avr":        {gga, rmc, avr},
	"gll":            {gll, zda, vtg, hdt},
	"gsi":            {gsi, zda, vtg, hdt},
	"logs":           {bestposa, headinga, psrvela},
	"rmc":            {rmc4},
	"chc":            {chc},
	"ybm":            {ybm, zda},
	"gga-pqtmtar":    {gga, rmc4, pqtmtar},
	"gga-uniheading": {gga, vtg, uniheadinga},
	"nmea":           {gga, rmc, vtg, hdt, gsa, gsv, zda},
}

// Dialects lists the mixes of sentences that the simulator can send.
func Dialects() []string { return slices.Sorted(maps.Keys(dialects)) }

type grade int

const (
	none grade = iota
	float
	fixed
)

// as returns a sentence's own code for the grade.
func (g grade) as(noneCode, floatCode, fixedCode string) string {
	return [...]string{noneCode, floatCode, fixedCode}[g]
}

func (g grade) gga() string { return g.as("0", "5", "4") }

type epoch struct {
	State
	position, heading grade
}

func (e *epoch) clock() string { return e.Time.Format("150405.00") }

func (e *epoch) coordinates() string {
	minutes := func(degrees float64) float64 { return math.Floor(degrees)*40 + degrees*60 }
	return fmt.Sprintf("%013.8f,N,%014.8f,E", minutes(e.Latitude), minutes(e.Longitude))
}

// gpsTime is right for dates since 2017.
func (e *epoch) gpsTime() string {
	const week = 7 * 24 * time.Hour
	since := e.Time.Sub(time.Date(1980, time.January, 6, 0, 0, 0, 0, time.UTC)) + 18*time.Second
	return fmt.Sprintf("%d,%.3f", int(since/week), (since % week).Seconds())
}

func eachSecond(write sentence) sentence {
	return func(e *epoch) string {
		if e.Time.Nanosecond() != 0 {
			return ""
		}
		return write(e)
	}
}

// Line frames a sentence's body with $, its XOR and a line end.
func Line(body string) string {
	var sum byte
	for _, b := range []byte(body) {
		sum ^= b
	}
	return fmt.Sprintf("$%s*%02X\r\n", body, sum)
}

func line(format string, args ...any) string { return Line(fmt.Sprintf(format, args...)) }

// CRCLine frames a body that starts with $ or # with NovAtel's CRC-32.
func CRCLine(text string) string {
	sum := fmt.Sprintf("%08x", ^crc32.Update(math.MaxUint32, crc32.IEEETable, []byte(text[1:])))
	if text[0] == '$' {
		sum = strings.ToUpper(sum)
	}
	return text + "*" + sum + "\r\n"
}
