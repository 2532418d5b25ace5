package nmea

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"strings"
	"time"
)

// Options configure an [Assembler].
type Options struct {
	Checksums Checksums

	// Near dates a stream that has no date: its first epoch is put within 12
	// hours of Near, and its epochs have DateAssumed set.
	Near time.Time
	// MaxUndated is how many epochs may wait for the stream's first date, which
	// then reaches them too. Zero means 18,000: an hour at 5 Hz.
	MaxUndated int

	// OnEpoch gets each epoch, in order, once nothing can change it.
	OnEpoch func(Epoch)
	// OnSentence, if set, gets each sentence that is not damaged.
	OnSentence func(Sentence)
	// OnHeader, if set, gets the header of each such sentence, which costs less. Decoded
	// is false for one that OnSentence would get as [Unknown] or [Proprietary].
	OnHeader func(h Header, decoded bool)
	// OnUnread, if set, is told of each line that [Stats] counts as unread.
	OnUnread func(*Error)
}

// Stats count what an [Assembler] has read.
type Stats struct {
	Bytes         int64
	SentenceBytes int64 // in good and damaged sentences, without line ends
	Sentences     int   // good ones, of any type
	Damaged       int
	BadChecksums  int // the part of Damaged that is whole but fails its checksum
	LongLines     int // skipped as too long for a sentence

	// An unread line has a right checksum, and a layout or code that is not known.
	// If only one lesser field is at fault, the rest is used, and it is also a sentence.
	Unread      int
	UnreadTrack int // the part of Unread that is of a type which adds to a track

	// LostAtEnd is how many epochs the unusable lines since the last position would have filled.
	LostAtEnd int
	// AssumedOrder means that the stream began with a sentence that has no time, and
	// that no times of arrival have shown which epoch such sentences belong to.
	AssumedOrder bool
}

// Assembler turns a receiver's bytes into one [Epoch] for each moment at which
// the receiver gave a position. The result does not depend on how the bytes are cut, and
// on their timing only as far as it is told. It is not safe for concurrent use.
type Assembler struct {
	options          Options
	framer           Framer
	window           window
	calendar         calendar
	reading          reading
	stats            Stats
	today, arrivedAt time.Time // zero unless told
}

// NewAssembler returns an Assembler for one unbroken stream.
func NewAssembler(options Options) *Assembler {
	a := &Assembler{options: options, calendar: newCalendar(options)}
	a.window.calendar = &a.calendar
	return a
}

// Write takes the next piece of the stream. It never fails.
func (a *Assembler) Write(piece []byte) (int, error) {
	a.stats.Bytes += int64(len(piece))
	a.framer.Push(piece, a.frame)
	return len(piece), nil
}

// End gives out the remaining epochs at the end of a file.
func (a *Assembler) End() {
	a.framer.Flush(a.frame)
	a.window.closeAll()
	a.calendar.release()
}

// Break is End for a stream that broke off: its last line counts as cut.
func (a *Assembler) Break() {
	a.framer.finish(true, a.frame)
	a.End()
}

// Silence tells of a pause in a live stream, before the bytes that end it. A
// loose plug gives no error, and the halves of two lines can look like one. So a
// line that spans 0.3 s of silence needs a right checksum, and one that spans 0.7 s is cut.
func (a *Assembler) Silence(length time.Duration) {
	switch {
	case len(a.framer.line) == 0:
	case length > 700*time.Millisecond:
		a.framer.finish(true, a.frame)
		a.framer.afterLineEnd = false
	case length > 300*time.Millisecond:
		a.framer.paused = true
	}
}

// Arrival tells when the next piece arrived, by any clock that runs evenly. The pauses
// between pieces show which epoch a sentence with no time, such as HDT, belongs to.
func (a *Assembler) Arrival(at time.Time) {
	if !a.arrivedAt.IsZero() {
		a.window.untimed.pause(at.Sub(a.arrivedAt))
	}
	a.arrivedAt = at
}

// EndPacket tells that the last piece was a whole datagram, whose end may stand for
// a line end. It reports whether no part of a line is left.
func (a *Assembler) EndPacket() bool {
	a.framer.endPacket(a.frame)
	return len(a.framer.line) == 0
}

// SetToday tells the date by another witness than the receiver. From then on, a date that
// lies a multiple of 1024 weeks before it is corrected: the receiver has missed a
// rollover of the GPS week. The two must agree within two days, or for a date before 2020 within a year.
func (a *Assembler) SetToday(today time.Time) { a.today = today }

// Pending yields the epochs that OnEpoch has yet to get, as they stand now.
// A live recorder stores them at once, and replaces one if its Index comes
// again with other values.
func (a *Assembler) Pending() iter.Seq[Epoch] {
	return func(yield func(Epoch) bool) {
		for _, e := range a.calendar.held {
			if !yield(e) {
				return
			}
		}
		for i, d := range a.window.open {
			if index := a.window.closed + i; !a.window.mayBeFragment(i) && !yield(d.epoch(index)) {
				return
			}
		}
	}
}

// NextIndex returns the Index of the first epoch that has not yet begun.
func (a *Assembler) NextIndex() int { return a.window.closed + len(a.window.open) }

// Stats returns the counts so far.
func (a *Assembler) Stats() Stats {
	stats := a.stats
	stats.LongLines = a.framer.LongLines()
	stats.LostAtEnd = a.window.loss.epochs()
	stats.AssumedOrder = a.window.untimed.assumed()
	return stats
}

func (a *Assembler) frame(frame Frame) {
	a.stats.SentenceBytes += int64(len(frame.Text))
	var f fields
	if !f.open(frame, a.options.Checksums) {
		a.admit(&f) // which only counts it
		return
	}
	// The usual types are taken by name, which keeps them off the heap.
	switch line := frame.Text; {
	case f.holds("KSXT"):
		take(a, &f, decodeKSXT(&f), line)
	case f.holds("GSV"):
		take(a, &f, decodeGSV(&f), line)
	case f.holds("GSA"):
		take(a, &f, decodeGSA(&f), line)
	case f.holds("GGA"):
		take(a, &f, decodeGGA(&f), line)
	case f.holds("RMC"):
		take(a, &f, decodeRMC(&f), line)
	default:
		take(a, &f, decodeType(&f), line)
	}
}

// take adds a decoded sentence to its epoch. It is generic, so that only OnSentence needs a copy on the heap.
func take[S Sentence](a *Assembler, f *fields, sentence S, line string) {
	if !a.admit(f) {
		return
	}
	if a.options.OnHeader != nil {
		a.options.OnHeader(f.header, !f.passedOver)
	}
	if a.options.OnSentence != nil {
		a.options.OnSentence(sentence)
	}
	if a.reading.read(sentence, f.header, a.today) {
		a.reading.line = line
		a.window.add(&a.reading, a.framer.joinedLate)
	}
}

// admit counts a line, and reports whether it can be used.
func (a *Assembler) admit(f *fields) bool {
	if f.err != nil && !f.err.Verified {
		a.damaged(f.err)
		return false
	}
	if trouble := cmp.Or(f.err, f.unknownCode); trouble != nil && trouble.Verified {
		a.unread(trouble)
	}
	// Several faults suggest that the fields have shifted, and that the others are wrong too.
	if f.spoilt() || f.faults > 1 {
		a.lose(f.err.Type)
		return false
	}
	a.stats.Sentences++
	return true
}

func (a *Assembler) damaged(damage *Error) {
	if errors.Is(damage, ErrCut) && strings.HasPrefix(damage.Type, "PASHR,") {
		return // Ashtech's binary messages start like a sentence
	}
	a.stats.Damaged++
	if errors.Is(damage, ErrChecksum) {
		a.stats.BadChecksums++
	}
	if damage.Type == "" {
		a.window.loss.nameless++
	}
	a.lose(damage.Type)
}

func (a *Assembler) unread(trouble *Error) {
	a.stats.Unread++
	if addsToTrack(trouble.Type) {
		a.stats.UnreadTrack++
	}
	if a.options.OnUnread != nil {
		a.options.OnUnread(trouble)
	}
}

func (a *Assembler) lose(kind string) {
	if s := slices.Index(positionTypes[:], kind); s >= 0 {
		a.window.lose(source(s))
	}
}
