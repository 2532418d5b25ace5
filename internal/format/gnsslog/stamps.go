package gnsslog

import (
	"bytes"
	"regexp"
	"strconv"
	"time"

	"examtrack/nmea"
)

const longestPrefix = 64

// Serial terminals write a time of day before a line, and scripts the seconds since 1970.
// One in whole seconds is of no use, because several epochs share it.
var stampPattern = regexp.MustCompile(`(?:(\d\d?):(\d\d):(\d\d)[.,:]|^\W?(\d{10})\.)(\d{2,9})`)

// stampedWriter tells an assembler when each line arrived, where the program that saved the log wrote that down.
type stampedWriter struct {
	assembler *nmea.Assembler
	midLine   bool   // the prefix is over
	prefix    []byte // what stands before the line's first sentence
}

func (w *stampedWriter) write(piece []byte) {
	written := 0
	for at := 0; at < len(piece); {
		switch b := piece[at]; {
		case w.midLine:
			length := bytes.IndexByte(piece[at:], '\n')
			if length < 0 {
				at = len(piece)
				continue
			}
			at, w.midLine = at+length+1, false
		case b != '$' && b != '#' && b != '\n' && len(w.prefix) < longestPrefix:
			w.prefix = append(w.prefix, b)
			at++
		default:
			if arrival, stamped := stampIn(w.prefix); stamped {
				_, _ = w.assembler.Write(piece[written:at]) // never fails
				w.assembler.Arrival(arrival)
				written = at
			}
			w.prefix, w.midLine = w.prefix[:0], true
		}
	}
	_, _ = w.assembler.Write(piece[written:])
}

// stampIn leaves out the date, because only the pauses between stamps matter.
func stampIn(prefix []byte) (time.Time, bool) {
	if !bytes.ContainsAny(prefix, ":.") {
		return time.Time{}, false
	}
	parts := stampPattern.FindSubmatch(prefix)
	if parts == nil {
		return time.Time{}, false
	}
	number := func(digits []byte) int64 {
		n, _ := strconv.ParseInt(string(digits), 10, 64) // zero for a part that the stamp lacks
		return n
	}
	seconds := 3600*number(parts[1]) + 60*number(parts[2]) + number(parts[3]) + number(parts[4])
	fraction, _ := strconv.ParseFloat("0."+string(parts[5]), 64) // it is all digits
	return time.Unix(seconds, int64(fraction*1e9)), true
}
