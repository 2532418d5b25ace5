package nmea_test

import (
	"strings"
	"testing"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func frames(pieces ...[]byte) (found []nmea.Frame) {
	var framer nmea.Framer
	add := func(f nmea.Frame) { found = append(found, f) }
	for _, piece := range pieces {
		framer.Push(piece, add)
	}
	framer.Flush(add)
	return found
}

func TestFramer(t *testing.T) {
	const hdt = "$GPHDT,98.397404,T*39"
	log := strings.TrimSpace(sim.CRCLine("#TESTA,COM1;1"))
	hash := strings.TrimSpace(sim.Line("GPTXT,car #BESTPOSA,1"))
	longest := strings.TrimSpace(sim.Line("GPTXT," + strings.Repeat("x", 1024-len("$GPTXT,"))))
	text := strings.TrimSpace(sim.Line("GPTXT,01,01,02,\xcc\xec\xcf\xdf\t$PCAS02,200"))
	whole := func(text string) nmea.Frame { return nmea.Frame{Text: text} }
	cut := func(text string) nmea.Frame { return nmea.Frame{Text: text, Cut: true} }
	for name, c := range map[string]struct {
		stream string
		want   []nmea.Frame
	}{
		"line ends":           {hdt + "\r" + hdt + "\n\n" + hdt + "  \r\n" + hdt, []nmea.Frame{whole(hdt), whole(hdt), whole(hdt), whole(hdt)}},
		"start mid-line":      {"04,T*39\r\n" + hdt + "\r\n", []nmea.Frame{whole(hdt)}},
		"damaged first name":  {"$GP HDT,1,T*39\r\n", []nmea.Frame{whole("$GP HDT,1,T*39")}},
		"lost $":              {hdt + "\r\n" + hdt[1:] + "\r\n", []nmea.Frame{whole(hdt), whole(hdt[1:])}},
		"cut by the next $":   {"$GPHDT,98" + hdt + "\r\n", []nmea.Frame{cut("$GPHDT,98"), whole(hdt)}},
		"cut by a log":        {"$GPHDT,98" + log + "\r\n", []nmea.Frame{cut("$GPHDT,98"), whole(log)}},
		"cut by noise":        {"$GPHDT,9\xff8.3,T*39\r\n", []nmea.Frame{cut("$GPHDT,9")}},
		"# inside a sentence": {hash + "\r\n", []nmea.Frame{whole(hash)}},
		"binary and prompts":  {"\xd3\x00$\x01#\xff[COM1]" + log + "\r\n<OK\r\n[12:00:01.5] " + hdt + "\n", []nmea.Frame{whole(log), whole(hdt)}},
		"any byte in a TXT":   {text + "\r\n", []nmea.Frame{whole(text)}},
		"a TXT that is cut":   {"$GPTXT,01\xff" + hdt + hdt + "\r\n", []nmea.Frame{cut("$GPTXT,01\xff"), cut(hdt), whole(hdt)}},
		"1,024 bytes":         {longest + "\r\n", []nmea.Frame{whole(longest)}},
		"too long":            {"#OBSVMA," + strings.Repeat("1,", 4000) + "*12345678\r\n" + hdt, []nmea.Frame{whole(hdt)}},
		"log after long junk": {strings.Repeat("x", 1030) + log + "\n", []nmea.Frame{whole(log)}},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, name, frames([]byte(c.stream)), c.want)
		})
	}
}
