package gnsslog

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"examtrack/exam"
	"examtrack/nmea"
)

const sampleSize = 64 << 10

// Survey gathers what a stream shows beyond its track, and what is needed to say why it gives none.
type Survey struct {
	nmea.Stats
	Points, Fixes int
	LostEpochs    int // that unusable lines before or between the points would have filled

	Types        Tally // of the good sentences
	UnknownTypes Tally // the part of those that is not decoded
	UnreadTypes  Tally // of the lines that Stats counts as unread

	sample          []byte
	lostAtStart     int // the part of LostEpochs before the first point
	firstAt, lastAt time.Time
}

// AddBytes keeps the start of the stream.
func (s *Survey) AddBytes(piece []byte) {
	s.sample = append(s.sample, piece[:min(len(piece), sampleSize-len(s.sample))]...)
}

// AddHeader notes the type of a good sentence.
func (s *Survey) AddHeader(h nmea.Header, decoded bool) {
	s.Types.add(h.Type, "")
	if !decoded {
		s.UnknownTypes.add(h.Type, "")
	}
}

// AddUnread notes a line that has a right checksum, and a layout or code that is not known.
func (s *Survey) AddUnread(trouble *nmea.Error) {
	s.UnreadTypes.add(cmp.Or(trouble.Type, "unnamed"), fmt.Sprintf("%s %q", trouble.Field, trouble.Value))
}

// AddPoint counts a point.
func (s *Survey) AddPoint(p *exam.Point) {
	if s.Points == 0 {
		s.lostAtStart, s.firstAt = p.LostBefore, p.Time.Value.UTC
	}
	s.lastAt = p.Time.Value.UTC
	s.Points++
	s.LostEpochs += p.LostBefore
	if p.HasFix() {
		s.Fixes++
	}
}

// Events returns what reading showed beyond the track.
func (s *Survey) Events() []exam.Event {
	events := []exam.Event{
		{Kind: exam.EventDamage, Count: s.Damaged},
		{Kind: exam.EventUnread, Count: s.UnreadTrack},
		{Kind: exam.EventLostAtStart, Count: s.lostAtStart, At: s.firstAt},
		{Kind: exam.EventLostAtEnd, Count: s.LostAtEnd, At: s.lastAt},
	}
	events = slices.DeleteFunc(events, func(e exam.Event) bool { return e.Count == 0 })
	if s.AssumedOrder {
		events = append(events, exam.Event{Kind: exam.EventAssumedOrder})
	}
	return events
}

// Verdict returns why the stream holds no track or only a sliver, or nil if it holds one.
func (s *Survey) Verdict() error {
	mostlyDamaged := s.Damaged > 3*s.Points && s.Damaged > s.Sentences
	mostlyNoise := s.Points < 5 && s.Bytes > 4096 && s.SentenceBytes < s.Bytes/20 && s.LongLines == 0
	switch {
	case s.Points == 0:
		return errors.New("no track: " + s.cause())
	case mostlyDamaged || mostlyNoise:
		return fmt.Errorf("only a sliver of a track (points: %d): %s", s.Points, s.cause())
	}
	return nil
}

// Skipped says which lines were left out, wholly or in part, or is empty if none were.
func (s *Survey) Skipped() string {
	var parts []string
	if s.Damaged+s.LongLines > 0 {
		parts = append(parts, fmt.Sprintf("skipped lines: %d damaged, %d too long for a sentence", s.Damaged, s.LongLines))
	}
	if s.Unread > 0 {
		parts = append(parts, fmt.Sprintf("unread lines, with a right checksum and a layout or code that is not known: %s", s.UnreadTypes))
	}
	return strings.Join(parts, "; ")
}

func (s *Survey) cause() string {
	lines := s.Damaged + s.Sentences
	binary := binaryKind(s.sample)
	switch {
	case s.Bytes == 0:
		return "there are no bytes at all"
	case s.BadChecksums > s.Sentences/2 && s.BadChecksums*2 >= s.Damaged:
		return fmt.Sprintf("%d of %d lines have a wrong or missing checksum; "+
			"if this equipment never sends a right one, use --checksum lenient", s.BadChecksums, lines)
	case s.Unread > s.Damaged && (s.LostAtEnd > 0 || s.Sentences == 0):
		return fmt.Sprintf("the lines arrive whole, but in a form that cannot be read: %s", s.UnreadTypes)
	case binary != "" && s.SentenceBytes < s.Bytes/2:
		return "this seems to be " + binary
	case s.SentenceBytes < s.Bytes/2 && looksScrambled(s.sample):
		return "the bytes are binary of no known kind, which likely means a wrong baud rate"
	case s.Damaged > s.Sentences:
		return fmt.Sprintf("%d of %d lines are cut off or have fields that do not parse", s.Damaged, lines)
	case len(s.UnknownTypes) > 0:
		return fmt.Sprintf("no known sentence gives a position with a time; there are only %s, and examtrack does not know %s",
			strings.Join(s.Types.Types(), ", "), strings.Join(s.UnknownTypes.Types(), ", "))
	case s.Sentences > 0:
		return "no sentence gives a position with a time; there are only " + strings.Join(s.Types.Types(), ", ")
	}
	return "this is text with no NMEA sentence in it"
}

// binaryKind names a binary protocol or file type, and what to do about it.
func binaryKind(sample []byte) string {
	const advice = " with no position sentences; set the receiver to send KSXT or NMEA on this port"
	switch {
	case bytes.HasPrefix(sample, []byte("PK\x03\x04")), bytes.HasPrefix(sample, []byte("\x1f\x8b\x08")):
		return "a compressed file; unpack it first"
	case bytes.Count(sample, []byte("\xAA\x44\x12")) >= 2, bytes.Count(sample, []byte("\xAA\x44\xB5")) >= 2:
		return "NovAtel or Unicore binary logs" + advice
	case chained(sample, "\xD3", 3, func(h []byte) int { return int(h[1])<<8 + int(h[2]) + 6 }):
		return "binary RTCM 3 corrections" + advice
	case chained(sample, "\xB5\x62", 6, func(h []byte) int { return int(h[5])<<8 + int(h[4]) + 8 }):
		return "u-blox binary (UBX)" + advice
	}
	return ""
}

// chained reports whether four frames follow one another, each starting with
// sync and as long as its header says.
func chained(sample []byte, sync string, header int, length func(header []byte) int) bool {
	for start := range sample {
		rest, frames := sample[start:], 0
		for len(rest) >= header && bytes.HasPrefix(rest, []byte(sync)) {
			frames++
			if frames == 4 {
				return true
			}
			rest = rest[min(length(rest), len(rest)):]
		}
	}
	return false
}

func looksScrambled(sample []byte) bool {
	var control, high int
	for _, b := range sample {
		if b >= utf8.RuneSelf {
			high++
		} else if !isText(b) {
			control++
		}
	}
	return control > len(sample)/50 || high > len(sample)/4 && !utf8.Valid(sample)
}
