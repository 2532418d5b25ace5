package exam

import "time"

// Holding is a session as an archive holds it.
type Holding struct {
	Session
	Settled   bool // its summary, seals and files are all written
	Delivered bool // the centre has its latest version
}

// Retention is the rule by which an archive removes old exams.
type Retention struct {
	Cutoff          time.Time // an exam must have started before this
	KeepUndelivered bool      // spare what the centre does not have
}

// Expired reports whether the exam may be removed.
func (r Retention) Expired(h Holding) bool {
	switch {
	case h.State == Recording || !h.Settled:
		return false
	case r.KeepUndelivered && !h.Delivered:
		return false
	case h.StartedAt.UTC().Year() < 2000:
		return false // it never saw a right clock, so its age is unknown
	}
	return h.StartedAt.Before(r.Cutoff)
}
