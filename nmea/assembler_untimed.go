package nmea

import (
	"slices"
	"time"
)

const (
	// leastPause is more than the bytes of one burst are apart.
	leastPause = 10 * time.Millisecond
	// maxEvidence keeps one stall from changing a known order, and lets a receiver that is set up anew change it soon.
	maxEvidence = 4
	// More epochs than longestRush with no pause between them are a link's backlog. A pause that follows is the link's, and shows no order.
	longestRush = 4
)

// untimed places the sentences that have no time, such as HDT and VTG. Each type
// either trails its epoch's position or leads it, and never serves two epochs.
//
// A receiver sends an epoch in one burst, so where the times of arrival are known,
// the long pause shows the order. Without them a type is taken to trail, unless it
// came ahead of the stream's first position.
type untimed struct {
	begun   bool // a position sentence has passed
	orders  [sourceCount]order
	skipped Optional[source] // a position sentence that began an epoch but could not be used
	rush    int              // epochs in a row that came with no pause

	// These two are about the time since the newest epoch began.
	heard        []untimedReading // the last of each type
	longestPause time.Duration
}

// order is what is known of one type's place in its epoch.
type order struct {
	cameFirst bool // ahead of the stream's first position
	guess     bool // whether it leads, while there is no evidence
	evidence  int  // from pauses: above zero it leads, and below it trails
	timed     bool // there has been some
}

func (o order) leads() bool { return o.evidence > 0 || o.evidence == 0 && o.guess }

type untimedReading struct {
	reading
	waits     bool // for the next epoch to begin
	ofSkipped bool // it belongs to the epoch whose position sentence was skipped

	// The longest pauses between the newest epoch's beginning and this sentence, and since.
	pauseBefore, pauseAfter time.Duration
}

// pause notes that nothing arrived for a while.
func (u *untimed) pause(length time.Duration) {
	u.longestPause = max(u.longestPause, length)
	for i := range u.heard {
		u.heard[i].pauseAfter = max(u.heard[i].pauseAfter, length)
	}
}

func (u *untimed) add(r *reading, newest *draft, joinedLate bool) {
	order := &u.orders[r.source]
	if !u.begun {
		order.cameFirst, order.guess = true, !joinedLate
	}
	waits := order.leads() || u.skipped.Valid
	u.heard = slices.DeleteFunc(u.heard, func(h untimedReading) bool { return h.source == r.source })
	u.heard = append(u.heard, untimedReading{reading: *r, waits: waits, ofSkipped: !order.leads(), pauseBefore: u.longestPause})
	if !waits && newest != nil && !newest.has(r.source) {
		newest.take(r, untimedRank)
	}
}

func (u *untimed) skipEpoch(s source) {
	u.begun, u.skipped = true, Some(s)
	for i := range u.heard {
		u.heard[i].ofSkipped = true
	}
}

// begin gives the waiting sentences to the new epoch d, which a sentence of type opener has begun.
// If that type was skipped, d is not the skipped epoch, and must not get that epoch's sentences.
func (u *untimed) begin(d, previous *draft, opener source) {
	for i := range u.heard {
		h := &u.heard[i]
		if !u.skipped.Valid && u.rush <= longestRush {
			u.learnOrder(h, previous)
		}
		if h.waits && (!h.ofSkipped || u.skipped.Value != opener) {
			d.take(&h.reading, untimedRank)
		}
	}
	u.rush++
	if u.longestPause >= leastPause {
		u.rush = 0
	}
	u.begun, u.skipped = true, Optional[source]{}
	u.heard, u.longestPause = u.heard[:0], 0
}

// learnOrder weighs the pauses around h. If they change its type's order, it moves h to its right epoch.
func (u *untimed) learnOrder(h *untimedReading, previous *draft) {
	if max(h.pauseBefore, h.pauseAfter) < leastPause {
		return // the bytes came in one piece, or from a file
	}
	order := &u.orders[h.source]
	order.timed = true
	if h.pauseBefore > 2*h.pauseAfter {
		order.evidence = min(order.evidence+1, maxEvidence)
	} else {
		order.evidence = max(order.evidence-1, -maxEvidence)
	}
	if order.leads() == h.waits {
		return
	}

	h.waits, h.ofSkipped = order.leads(), false
	if previous != nil {
		previous.forgetUntimed(h.source)
		if !h.waits {
			previous.take(&h.reading, untimedRank)
		}
	}
}

// assumed reports whether the stream began with a type whose order no pause has shown.
func (u *untimed) assumed() bool {
	return u.begun && slices.ContainsFunc(u.orders[:], func(o order) bool { return o.cameFirst && !o.timed })
}
