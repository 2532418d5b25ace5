// Package gnsslog reads a receiver's log or a track file, as people save them,
// through the same assembler that reads a live receiver.
package gnsslog

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/text/encoding/unicode"

	"examtrack/exam"
	"examtrack/nmea"
)

// ErrNoDate means that a log has times of day but no date.
var ErrNoDate = errors.New("no date: the log has no KSXT, valid RMC, ZDA or GPS week in its first 18,000 epochs; " +
	"give the UTC date of its first point with --date YYYY-MM-DD")

// Options say how to read a log.
type Options struct {
	Checksums nmea.Checksums
	Date      time.Time // UTC midnight; serves if the log has no date, or one that is 1024 weeks before it
}

// Log is a stream of bytes that holds a track.
type Log struct {
	open    func() (io.Reader, error)
	options Options

	// Survey describes the bytes, once Track has read them.
	Survey Survey
}

// New returns the log whose bytes open gives, from the start each time.
func New(open func() (io.Reader, error), options Options) *Log {
	return &Log{open: open, options: options}
}

// Track is an [exam.Track]. It fails with the cause if the log holds no track,
// or only a sliver of one.
func (l *Log) Track(visit func(*exam.Point) error) error {
	source, err := l.open()
	if err != nil {
		return err
	}
	l.Survey = Survey{}
	var point exam.Point
	var failure error
	options := nmea.Options{Checksums: l.options.Checksums, OnHeader: l.Survey.AddHeader, OnUnread: l.Survey.AddUnread}
	if !l.options.Date.IsZero() {
		options.Near = l.options.Date.Add(12 * time.Hour)
	}
	options.OnEpoch = func(e nmea.Epoch) {
		if e.DateAssumed && l.options.Date.IsZero() && failure == nil {
			failure = ErrNoDate
		}
		point = e
		if failure == nil {
			l.Survey.AddPoint(&point)
			failure = visit(&point)
		}
	}

	assembler := nmea.NewAssembler(options)
	assembler.SetToday(options.Near)
	stamped := stampedWriter{assembler: assembler}
	err = EachPiece(source, func(piece []byte) error {
		l.Survey.AddBytes(piece)
		stamped.write(piece)
		return failure
	})
	if err != nil {
		return err
	}
	assembler.End()
	l.Survey.Stats = assembler.Stats()
	if failure != nil {
		return failure
	}
	return l.Survey.Verdict()
}

// Report judges the log.
func (l *Log) Report() (exam.Report, error) {
	report, err := exam.Track(l.Track).Judge()
	if err != nil {
		return exam.Report{}, err
	}
	report.AddEvents(l.Survey.Events())
	return report, nil
}

// EachPiece hands the bytes of r to take, turning UTF-16 into UTF-8. Other
// encodings need nothing: their sentences are ASCII, and the framer passes over the rest.
func EachPiece(r io.Reader, take func([]byte) error) error {
	buffered := bufio.NewReaderSize(r, 64<<10)
	_, _ = buffered.Peek(1) // look only at what has come, so that a live pipe is not held up
	start, _ := buffered.Peek(min(buffered.Buffered(), 4096))
	r = buffered
	if order, ok := utf16Order(start); ok {
		r = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(r)
	}

	piece := make([]byte, 64<<10)
	for {
		n, readErr := r.Read(piece)
		if err := take(piece[:n]); err != nil {
			return err
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return fmt.Errorf("read: %w", readErr)
		}
	}
}

// utf16Order goes by the zero beside each ASCII letter, because a byte-order
// mark can be missing, and binary data can start with one by chance.
func utf16Order(start []byte) (unicode.Endianness, bool) {
	var little, big int
	for i := 0; i+1 < len(start); i += 2 {
		switch {
		case isText(start[i]) && start[i+1] == 0:
			little++
		case start[i] == 0 && isText(start[i+1]):
			big++
		}
	}
	if big > little {
		return unicode.BigEndian, big > len(start)/4
	}
	return unicode.LittleEndian, little > len(start)/4
}

func isText(b byte) bool { return b >= ' ' && b <= '~' || b == '\r' || b == '\n' || b == '\t' }
