package recorder

import (
	"encoding/binary"
	"math"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

// These bytes never leave the process, so their form can change freely.

// A coder either writes the value that it is given and returns it, or returns the one that it reads.
// One function can then describe both directions.
type coder interface {
	number(int64) int64
	text(string) string
}

type inputWriter struct {
	bytes  []byte
	before moment
}

func (w *inputWriter) number(n int64) int64 {
	w.bytes = binary.AppendVarint(w.bytes, n)
	return n
}

func (w *inputWriter) text(s string) string {
	w.number(int64(len(s)))
	w.bytes = append(w.bytes, s...)
	return s
}

func (w *inputWriter) write(in *input) {
	w.bytes = append(w.bytes, byte(in.kind))
	if in.kind == inputRaw {
		w.number(int64(len(in.raw)))
		w.bytes = append(w.bytes, in.raw...)
		return
	}
	scratch := *in // coding rounds its times
	codeInput(w, &scratch, &w.before)
}

type inputReader struct {
	bytes  []byte
	before moment
	in     input
}

func (r *inputReader) number(int64) int64 {
	n, size := binary.Varint(r.bytes)
	r.bytes = r.bytes[size:]
	return n
}

func (r *inputReader) text(string) string { return string(r.counted()) }

func (r *inputReader) counted() (piece []byte) {
	length := r.number(0)
	piece, r.bytes = r.bytes[:length], r.bytes[length:]
	return piece
}

func (r *inputReader) read() *input {
	r.in = input{kind: inputKind(r.bytes[0]), moment: r.before}
	r.bytes = r.bytes[1:]
	if r.in.kind == inputRaw {
		r.in.raw = r.counted()
	} else {
		codeInput(r, &r.in, &r.before)
	}
	return &r.in
}

// codeInput gives times as steps from those before, which are short and so take few bytes.
func codeInput(c coder, in *input, before *moment) {
	codeStep(c, &in.monotonic, before.monotonic)
	codeStep(c, &in.computer, before.computer.Add(in.monotonic.Sub(before.monotonic)))
	*before = in.moment
	switch in.kind {
	case inputEpoch:
		codeInts(c, &in.epoch.index, &in.epoch.lead)
	case inputPoint:
		codeStep(c, &in.point.at, in.monotonic)
		codeFlags(c, &in.point.newStamp)
		codePoint(c, &in.point.Point)
	case inputEvent:
		in.event.Kind = exam.EventKind(c.text(string(in.event.Kind)))
		in.event.Detail = c.text(in.event.Detail)
	case inputCounts:
		codeInts(c, &in.counts.damaged, &in.counts.unread, &in.counts.lostAtEnd)
		codeFlags(c, &in.counts.assumedOrder)
	case inputRaw:
	}
}

// codePoint leaves out the values that the point's line gives back.
func codePoint(c coder, p *exam.Point) {
	p.Line = c.text(p.Line)
	codeInts(c, &p.Index, &p.Rollovers, &p.LostBefore)
	codeFlags(c, &p.Composed, &p.Unverified, &p.DateAssumed)
	parsed := *p
	inLine := p.Line != "" && parsed.ParseLine() == nil && parsed == *p
	codeFlags(c, &inLine)
	if inLine {
		p.Solution = parsed.Solution
		return
	}
	codeSolution(c, &p.Solution)
}

func codeSolution(c coder, s *nmea.Solution) {
	codeFlags(c, &s.Time.Valid, &s.Time.Value.Leap, &s.Satellites.Valid, &s.HeadingSatellites.Valid)
	codeInts(c, &s.Satellites.Value, &s.HeadingSatellites.Value)
	codeInts(c, &s.Quality, &s.HeadingQuality)
	seconds, nanoseconds := s.Time.Value.UTC.Unix(), int64(s.Time.Value.UTC.Nanosecond())
	codeInts(c, &seconds, &nanoseconds)
	s.Time.Value.UTC = time.Unix(seconds, nanoseconds).UTC()
	for _, v := range []*nmea.Optional[float64]{
		&s.Latitude, &s.Longitude, &s.HeightM, &s.Heading, &s.Pitch, &s.Roll,
		&s.SpeedKMH, &s.Course, &s.EastKMH, &s.NorthKMH, &s.UpKMH, &s.EastM, &s.NorthM, &s.UpM,
	} {
		codeFlags(c, &v.Valid)
		bits := math.Float64bits(v.Value)
		codeInts(c, &bits)
		v.Value = math.Float64frombits(bits)
	}
}

// codeStep keeps a time to a tenth of a millisecond.
func codeStep(c coder, t *time.Time, from time.Time) {
	const unit = 100 * time.Microsecond
	step := t.Sub(from) / unit
	codeInts(c, &step)
	*t = from.Add(step * unit)
}

func codeInts[T ~int | ~int64 | ~uint64 | ~uint8](c coder, values ...*T) {
	for _, v := range values {
		*v = T(c.number(int64(*v)))
	}
}

func codeFlags(c coder, flags ...*bool) {
	var bits int64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	bits = c.number(bits)
	for i, flag := range flags {
		*flag = bits&(1<<i) != 0
	}
}
