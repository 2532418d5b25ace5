package exam

import (
	"time"

	"examtrack/nmea"
)

// Holding is a session as an archive holds it.
type Holding struct {
	Session
	Settled   bool // its summary, seals and files are all written
	Delivered bool // the centre has its latest version

	// Held is how long this archive has had the exam. It is absent for an import, and
	// for an exam that a release stored which did not count that.
	Held nmea.Optional[time.Duration]
}

// Retention is the rule by which an archive removes old exams. An exam's own date may
// be wrong, so the time for which it has been held must say that it is old too.
type Retention struct {
	Cutoff          time.Time     // an exam must have started before this
	HeldFor         time.Duration // and have been held this long, if that is known
	KeepUndelivered bool          // spare what the centre does not have
}

// Expired reports whether the exam may be removed.
func (r Retention) Expired(h Holding) bool {
	switch {
	case h.State == Recording || !h.Settled:
		return false
	case r.KeepUndelivered && !h.Delivered:
		return false
	case h.Held.Valid && h.Held.Value < r.HeldFor:
		return false
	case h.StartedAt.UTC().Year() < 2000:
		return false // it never saw a right clock, so its age is unknown
	}
	return h.StartedAt.Before(r.Cutoff)
}
