package sim

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

// Config describes a simulated receiver.
type Config struct {
	Seed      uint64
	RateHz    int    // 5 to 50; zero means 5
	Dialect   string // one of [Dialects]; empty means "ksxt"
	Start     time.Time
	Faults    []Fault
	Course    *Course       // nil means a plain lap
	HeadStart time.Duration // whole seconds for which a [Live] drive has been under way when it is made
}

// Receiver writes the sentences of a drive, epoch by epoch.
type Receiver struct {
	config  Config
	drive   drive
	dialect []sentence
}

// New checks the configuration and returns its receiver.
func New(config Config) (*Receiver, error) {
	config.RateHz = cmp.Or(config.RateHz, 5)
	config.Start = config.Start.UTC().Truncate(time.Second)
	if config.RateHz < 5 || config.RateHz > 50 {
		return nil, fmt.Errorf("the rate must be from 5 to 50 Hz, not %d", config.RateHz)
	}
	dialect, ok := dialects[cmp.Or(config.Dialect, "ksxt")]
	if !ok {
		return nil, fmt.Errorf("unknown dialect %q: use %s", config.Dialect, strings.Join(Dialects(), ", "))
	}
	return &Receiver{config: config, drive: newDrive(cmp.Or(config.Course, &plainCourse), config.Seed), dialect: dialect}, nil
}

// Lap returns how long one round of the yard takes.
func (r *Receiver) Lap() time.Duration { return time.Duration(r.drive.lap * float64(time.Second)) }

// Epochs returns how many epochs fall in the first d of the drive.
func (r *Receiver) Epochs(d time.Duration) int {
	return int(d * time.Duration(r.config.RateHz) / time.Second)
}

// offset falls on a hundredth of a second, the finest time that KSXT has.
func (r *Receiver) offset(n int) time.Duration {
	return (time.Duration(n) * time.Second / time.Duration(r.config.RateHz)).Round(10 * time.Millisecond)
}

// State returns the truth at epoch n, untouched by faults.
func (r *Receiver) State(n int) State {
	s := r.drive.at(r.offset(n))
	s.Time = r.config.Start.Add(r.offset(n))
	return s
}

// AppendEpoch appends what the receiver sends at epoch n.
func (r *Receiver) AppendEpoch(b []byte, n int) []byte {
	active := func(kind string) bool { return faultAt(r.config.Faults, kind, r.offset(n)) }
	if active("gap") {
		return b
	}
	e := epoch{State: r.State(n), position: fixed, heading: fixed}
	if active("float") {
		e.position, e.heading = float, float
	}
	if active("no-heading") {
		e.heading = none
	}
	if active("no-fix") {
		e.position, e.heading = none, none
	}
	if active("wrong-date") {
		e.Time = e.Time.AddDate(0, 0, -1)
	}
	if active("jump") {
		e.NorthM, e.Latitude = e.NorthM+25, e.Latitude+25/metresNorth
	}

	start := len(b)
	for _, write := range r.dialect {
		b = append(b, write(&e)...)
	}
	random := rand.New(rand.NewPCG(r.config.Seed, uint64(n)))
	if active("repeat") {
		b = append(b, b[start:]...)
	}
	if active("damage") {
		at := start + 20 + random.IntN(20) // a lost byte, in the first line's time or position
		b = append(b[:at], b[at+1:]...)
	}
	if active("noise") {
		for range 64 {
			b = append(b, byte(0x80+random.IntN(0x80)))
		}
	}
	return b
}

// Bytes returns what the receiver sends in the first d of the drive.
func (r *Receiver) Bytes(d time.Duration) (b []byte) {
	for n := range r.Epochs(d) {
		b = r.AppendEpoch(b, n)
	}
	return b
}
