// Package clock decides what time it is, and how far to believe it. No single witness is
// trusted: a [Vote] weighs a receiver's stamps, and an [Age] watches for a clock that jumps.
// Code is given the computer's own [Clock] as a parameter, so that a test can move it.
package clock

import "time"

// Clock is a computer's two clocks.
type Clock interface {
	// Now is the date and time. It may be wrong, and may jump either way.
	Now() time.Time
	// Uptime only goes forward, from a start of its own. Every duration is measured with it.
	Uptime() time.Duration
}

// System returns this computer's clocks.
func System() Clock { return system{began: time.Now()} }

type system struct{ began time.Time }

func (system) Now() time.Time          { return time.Now().UTC() }
func (s system) Uptime() time.Duration { return time.Since(s.began) }
