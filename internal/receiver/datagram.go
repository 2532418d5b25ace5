package receiver

import (
	"bytes"
	"net/netip"
	"regexp"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

type datagram struct {
	from  netip.AddrPort
	at    time.Time
	bytes []byte
}

var positionStart = regexp.MustCompile(`\$KSXT|\$..(GGA|GSI|HPD|FPD|CHC|YBM|RMC|GLL),|#BESTPOS`)

// hasPosition tells a receiver from a port scan, or from a device that announces itself.
func (d datagram) hasPosition() bool { return positionStart.Match(d.bytes) }

// startsSentence is false for the rest of a line that an earlier datagram began.
func (d datagram) startsSentence() bool {
	return bytes.HasPrefix(d.bytes, []byte("$")) || bytes.HasPrefix(d.bytes, []byte("#"))
}

// fix returns the last whole position in the datagram.
func (d datagram) fix() (last nmea.Optional[nmea.Position]) {
	assembler := nmea.NewAssembler(nmea.Options{OnEpoch: func(e nmea.Epoch) {
		if e.HasFix() {
			last = nmea.Some(e.Position)
		}
	}})
	_, _ = assembler.Write(d.bytes) // never fails
	assembler.End()
	return last
}

// outOfReach reports whether no exam car could have driven from one datagram's position to the other's.
func outOfReach(from, to datagram) bool {
	const marginM, fastestMS = 10, 20
	a, b := from.fix(), to.fix()
	if !a.Valid || !b.Valid {
		return false
	}
	return exam.DistanceM(&a.Value, &b.Value) > marginM+fastestMS*to.at.Sub(from.at).Seconds()
}
