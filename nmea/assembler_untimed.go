package nmea

import "slices"

// untimed places the sentences that have no time, such as HDT and VTG, by their
// place in the stream. Such a sentence belongs to the epoch before it, unless
// its type came ahead of the stream's first position: then the receiver sends
// it first, and it belongs to the epoch after it. It never serves two epochs.
type untimed struct {
	begun   bool // a position sentence has passed
	leads   [sourceCount]bool
	waiting []waitingReading
	skipped Optional[source] // a position sentence that began an epoch but could not be used
}

type waitingReading struct {
	reading
	ofSkipped bool // it belongs to the epoch whose position sentence was skipped
}

func (u *untimed) add(r *reading, newest *draft, joinedLate bool) {
	if !u.begun && !joinedLate {
		u.leads[r.source] = true
	}
	if u.leads[r.source] || u.skipped.Valid {
		u.waiting = slices.DeleteFunc(u.waiting, func(w waitingReading) bool { return w.source == r.source })
		u.waiting = append(u.waiting, waitingReading{reading: *r, ofSkipped: !u.leads[r.source]})
	} else if newest != nil && !newest.has(r.source) {
		newest.take(r, untimedRank)
	}
}

func (u *untimed) skipEpoch(s source) {
	u.begun, u.skipped = true, Some(s)
	for i := range u.waiting {
		u.waiting[i].ofSkipped = true
	}
}

// begin hands what waits to the epoch that a sentence from opener begins.
// If that type is the one skipped, the skipped epoch is over.
func (u *untimed) begin(d *draft, opener source) {
	for i := range u.waiting {
		if w := &u.waiting[i]; !w.ofSkipped || u.skipped.Value != opener {
			d.take(&w.reading, untimedRank)
		}
	}
	u.begun, u.waiting, u.skipped = true, u.waiting[:0], Optional[source]{}
}
