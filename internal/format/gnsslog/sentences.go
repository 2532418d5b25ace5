package gnsslog

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"

	"examtrack/nmea"
)

// WriteSentences writes one JSON object for each sentence, damaged and unread
// ones included. It fails with the cause if there is none.
func (l *Log) WriteSentences(w io.Writer) error {
	source, err := l.open()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // keeps its first error for Flush
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	write := func(frame nmea.Frame) { _ = encoder.Encode(l.describe(frame)) }

	var framer nmea.Framer
	err = EachPiece(source, func(piece []byte) error {
		l.Survey.AddBytes(piece)
		l.Survey.Bytes += int64(len(piece))
		framer.Push(piece, write)
		return out.Flush()
	})
	framer.Flush(write)
	l.Survey.LongLines = framer.LongLines()
	if err == nil && l.Survey.Sentences+l.Survey.Damaged+l.Survey.Unread == 0 {
		err = errors.New("no sentences: " + l.Survey.cause())
	}
	return errors.Join(err, out.Flush())
}

func (l *Log) describe(frame nmea.Frame) any {
	sentence, err := frame.Decode(l.options.Checksums)
	if trouble, ok := errors.AsType[*nmea.Error](err); ok {
		if trouble.Verified {
			l.Survey.Unread++
			l.Survey.AddUnread(trouble)
		} else {
			l.Survey.Damaged++
		}
		return struct {
			Type   string `json:"type"`
			Error  string `json:"error"`
			Line   string `json:"line"`
			Unread bool   `json:"unread,omitempty"`
		}{trouble.Type, trouble.Error(), frame.Text, trouble.Verified}
	}
	l.Survey.Sentences++
	switch s := sentence.(type) {
	case nmea.Unknown:
		return struct {
			nmea.Unknown
			Flag bool `json:"unknown"`
		}{s, true}
	case nmea.Proprietary:
		return struct {
			nmea.Proprietary
			Flag bool `json:"proprietary"`
			Also bool `json:"unknown"`
		}{s, true, true}
	case nmea.Query:
		return struct {
			nmea.Query
			Flag bool `json:"query"`
		}{s, true}
	}
	return sentence
}
