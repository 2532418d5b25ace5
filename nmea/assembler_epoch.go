package nmea

import (
	"math"
	"time"
)

// Epoch is one point of a track. Values that the receiver itself calls invalid
// are absent from its Solution, though they stand in its Line. In JSON it is its Solution.
type Epoch struct {
	Solution
	Index       int    `json:"-"` // rises along the stream
	Line        string `json:"-"` // its KSXT; the assembler sets it only if the receiver sent one
	Composed    bool   `json:"-"` // it is made from sentences other than KSXT
	Unverified  bool   `json:"-"` // a line with no right checksum went into it
	DateAssumed bool   `json:"-"` // the date comes from [Options.Near], not from the receiver

	// Rollovers is how many times 1024 weeks were added to the receiver's date, from 0
	// to 3: see [Assembler.SetToday]. A received Line keeps the receiver's own date.
	Rollovers int `json:"-"`
	// LostBefore is how many epochs the unusable lines just before this one would have filled.
	LostBefore int `json:"-"`
}

// ParseLine sets the Solution of an epoch that was kept as its Line, Composed and Rollovers.
func (e *Epoch) ParseLine() (err error) {
	e.Solution, err = ParseKSXT(e.Line)
	if e.Time.Valid && !e.Composed {
		e.Time.Value = e.Time.Value.afterRollovers(e.Rollovers)
	}
	return err
}

// AppendLine appends the epoch's line in a track file, without a line end:
// Line byte for byte, or else a composed one.
func (e *Epoch) AppendLine(b []byte) []byte {
	if e.Line == "" {
		return e.AppendKSXT(b)
	}
	return append(b, e.Line...)
}

// A rank says how well a reading speaks for an epoch; lower is better. Nearness
// in time counts first, then the source.
type rank int64

const (
	unranked    rank = math.MaxInt64
	untimedRank      = time.Hour // so that a reading with a time beats one with none
)

func rankOf(s source, distance time.Duration) rank {
	return rank(distance.Round(sameEpoch))*rank(sourceCount) + rank(s)
}

// A draft is an epoch that can still take sentences.
type draft struct {
	Epoch
	clock   Optional[TimeOfDay]
	sources uint32
	talkers [positionSources]string

	positionRank, attitudeRank, motionRank, offsetRank rank
}

func (d *draft) reset(clock Optional[TimeOfDay]) {
	*d = draft{} // a literal with fields would be built elsewhere, and then copied
	d.clock = clock
	d.positionRank, d.attitudeRank, d.motionRank, d.offsetRank = unranked, unranked, unranked, unranked
	d.Composed, d.HeadingQuality = true, NoFix
}

func (d *draft) has(s source) bool { return d.sources&(1<<s) != 0 }

// repeats reports whether the draft already has r's sentence. $GPGGA beside
// $GNGGA is no repeat.
func (d *draft) repeats(r *reading) bool {
	return d.has(r.source) && d.talkers[r.source] == r.header.Talker
}

// onlyMinimal reports whether RMC or GLL is all that gave the position.
func (d *draft) onlyMinimal() bool { return d.sources&(1<<fromRMC-1) == 0 }

// take merges r, which lies the given distance in time from the epoch.
func (d *draft) take(r *reading, distance time.Duration) {
	givesPosition := r.source < positionSources && (r.clock.Valid || r.source == fromKSXT)
	if givesPosition && !d.has(r.source) {
		d.talkers[r.source] = r.header.Talker
	}
	d.sources |= 1 << r.source
	switch {
	case !d.Composed:
		return
	case r.source == fromKSXT:
		d.Solution, d.Line, d.Rollovers = r.Solution, r.line, r.rollovers
		d.Composed, d.Unverified, d.DateAssumed = false, r.header.Unverified, false
		return
	}

	d.Unverified = d.Unverified || r.header.Unverified
	if r.Time.Valid && distance <= sameEpoch && d.clock.Valid {
		d.Time, d.DateAssumed, d.Rollovers = Some(r.Time.Value.nearest(d.clock.Value)), false, r.rollovers
	}
	rank := rankOf(r.source, distance)
	if givesPosition {
		merge(Position.or, &d.Position, &d.positionRank, r.Position, rankOf(r.source, 0))
	}
	if r.hasAttitude {
		merge(Attitude.or, &d.Attitude, &d.attitudeRank, r.Attitude, rank)
	}
	if r.SpeedKMH.Valid || r.Course.Valid {
		merge(Motion.or, &d.Motion, &d.motionRank, r.Motion, rank)
	}
	if r.EastM.Valid {
		merge(Offset.or, &d.Offset, &d.offsetRank, r.Offset, rank)
	}
}

// forgetUntimed takes back a sentence with no time that has proved to be another epoch's.
func (d *draft) forgetUntimed(s source) {
	d.sources &^= 1 << s
	if !d.Composed {
		return
	}
	rank := rankOf(s, untimedRank)
	if d.attitudeRank == rank {
		d.Attitude, d.attitudeRank = Attitude{HeadingQuality: NoFix}, unranked
	}
	if d.motionRank == rank {
		d.Motion, d.motionRank = Motion{}, unranked
	}
}

// merge gives the same result whichever of two parts arrives first.
func merge[T any](or func(better, lesser T) T, have *T, haveRank *rank, offered T, offeredRank rank) {
	if offeredRank < *haveRank {
		*have, *haveRank = or(offered, *have), offeredRank
	} else {
		*have = or(*have, offered)
	}
}

// epoch returns the draft as it stands.
func (d *draft) epoch(index int) Epoch {
	e := d.Epoch
	e.Index = index
	if !e.HasFix() {
		e.Motion, e.Offset = Motion{}, Offset{}
	}
	return e
}
