package nmea

import (
	"bytes"
	"strings"
)

const (
	// maxLine is the protocol's 1,024 bytes, which leave out the checksum.
	maxLine = 1024 + len("*FFFFFFFF")
	// textBlock is how much frame text shares one allocation.
	textBlock = 32 << 10
)

// Frame is one line that looks like a sentence. Its checksum and fields are
// not yet checked: see [Frame.Decode].
type Frame struct {
	Text string // from the $ or # to the end of the checksum; safe to keep
	Cut  bool   // something other than a line end followed it, so only a right checksum shows it whole
}

// Framer finds sentences in a stream of bytes, however the stream is cut into
// pieces, in constant memory. It passes over binary data, prompts, time stamps
// and lines too long for a sentence. The zero value is ready for use.
type Framer struct {
	line     []byte // the printable bytes since the last boundary
	overlong bool
	paused   bool // the stream stood still inside line
	block    strings.Builder

	afterLineEnd bool // line began at the start of a line
	started      bool // a frame has been found
	joinedLate   bool // the stream began inside a sentence
	longLines    int

	packetEnded bool // line stands at the end of a datagram
	longKSXT    bool // the last KSXT did not end in a checksum of two digits
}

// Push takes the next piece of the stream, and calls found for each frame that
// the piece completes.
func (f *Framer) Push(piece []byte, found func(Frame)) {
	if f.packetEnded && len(piece) > 0 {
		f.packetEnded = false
		if piece[0] == '$' && bytes.Contains(f.line, []byte("*")) {
			f.finish(false, found)
		}
	}
	for len(piece) > 0 {
		if line := f.wholeLine(piece); line != nil {
			f.offerLine(line, false, found)
			f.afterLineEnd, piece = true, piece[len(line)+len("\r\n"):]
			continue
		}
		n := sentenceLength(piece)
		f.extend(piece[:n])
		if n == len(piece) {
			return
		}
		b := piece[n]
		lineEnd := b == '\r' || b == '\n'
		if !lineEnd && f.inFreeText() {
			f.line, piece = append(f.line, b), piece[n+1:]
			continue
		}
		f.finish(!lineEnd && b != '\t', found)
		f.afterLineEnd = lineEnd
		if b == '$' {
			f.line = append(f.line, b)
		}
		piece = piece[n+1:]
	}
}

// wholeLine returns the sentence that piece starts with, if it is all there and nothing waits before it. Most are so, and need not be gathered.
func (f *Framer) wholeLine(piece []byte) []byte {
	if piece[0] != '$' || len(f.line) > 0 || f.overlong {
		return nil
	}
	n := 1 + sentenceLength(piece[1:])
	if n > maxLine || n+1 >= len(piece) || piece[n] != '\r' || piece[n+1] != '\n' || piece[n-1] == ' ' {
		return nil
	}
	return piece[:n]
}

// inFreeText reports whether the line is a TXT short of its checksum. Receivers put Chinese, tabs and echoed commands there.
func (f *Framer) inFreeText() bool {
	const longestText = 256
	line := f.line
	return len(line) >= len("$GPTXT,") && len(line) < longestText && line[0] == '$' && string(line[3:7]) == "TXT," && !bytes.Contains(line, []byte("*"))
}

// Flush ends the stream, as at the end of a file whose last line has no line end.
func (f *Framer) Flush(found func(Frame)) { f.finish(false, found) }

// endPacket ends the line if it has its whole checksum. A sentence may also go on in the
// next datagram, so any other line waits to see how that begins.
func (f *Framer) endPacket(found func(Frame)) {
	f.packetEnded = true
	star := bytes.LastIndexByte(f.line, '*')
	if star < 0 {
		return
	}
	digits := string(f.line[star+1:])
	// Two digits may be the start of eight.
	expectsEight := f.line[0] != '$' || f.longKSXT && bytes.HasPrefix(f.line, []byte("$KSXT"))
	if _, whole := parseChecksum(digits); whole && (len(digits) == 8 || !expectsEight) {
		f.finish(false, found)
		f.afterLineEnd = true
	}
}

// LongLines returns how many lines were skipped as too long for a sentence.
func (f *Framer) LongLines() int { return f.longLines }

func (f *Framer) extend(text []byte) {
	for len(f.line)+len(text) > maxLine {
		room := maxLine - len(f.line)
		f.line, text = append(f.line, text[:room]...), text[room:]
		// Only a # log that starts inside the line can still be a sentence.
		if at := bytes.LastIndexByte(f.line, '#'); at > 0 {
			f.line, f.overlong = f.line[:copy(f.line, f.line[at:])], false
		} else {
			f.line, f.overlong = f.line[:0], true
		}
	}
	f.line = append(f.line, text...)
}

func (f *Framer) finish(cut bool, found func(Frame)) {
	line := bytes.TrimRight(f.line, " ")
	overlong, cut := f.overlong, cut || f.paused
	f.line, f.overlong, f.paused = f.line[:0], false, false
	if overlong {
		f.longLines++
		line = line[max(bytes.IndexByte(line, '#'), 0):]
		if len(line) == 0 || line[0] != '#' {
			return
		}
	}
	f.offerLine(line, cut, found)
}

// offerLine finds the frames of a line, which are seldom more than one.
func (f *Framer) offerLine(line []byte, cut bool, found func(Frame)) {
	if len(line) < len("$GPS,") {
		return
	}
	text := f.keep(line)
	// A $ in a TXT starts a sentence, unless the checksum is the TXT's own.
	if strings.HasPrefix(text[3:], "TXT,") {
		if at := strings.LastIndexByte(text, '$'); at > 0 && (verified(text[at:]) || !verified(text)) {
			f.offer(Frame{Text: text[:at], Cut: true}, found)
			text = text[at:]
		}
	}
	// A # starts a log, unless it stands inside a sentence that is whole.
	for at := logStart(text); at > 0 && !verified(text); at = logStart(text) {
		f.offer(Frame{Text: text[:at], Cut: true}, found)
		text = text[at:]
	}
	f.offer(Frame{Text: text, Cut: cut}, found)
}

func (f *Framer) offer(frame Frame, found func(Frame)) {
	switch {
	case address(frame.Text) != "":
	case !endsInChecksum(frame.Text):
		return
	case frame.Text[0] == '$':
	case !f.started:
		f.joinedLate = true
		return
	case !f.afterLineEnd:
		return // the rest of a line that noise cut, which is counted already
	}
	f.started = true
	if strings.HasPrefix(frame.Text, "$KSXT") {
		f.longKSXT = frame.Text[len(frame.Text)-len("*00")] != '*'
	}
	found(frame)
}

// keep copies line into a block of text that is never written again.
func (f *Framer) keep(line []byte) string {
	if f.block.Cap()-f.block.Len() < len(line) {
		f.block.Reset()
		f.block.Grow(textBlock)
	}
	start := f.block.Len()
	f.block.Write(line)
	return f.block.String()[start:]
}

// logStart returns where a # log starts after the first byte of text, or -1.
func logStart(text string) int {
	for at := 1; ; at++ {
		i := strings.IndexByte(text[at:], '#')
		if i < 0 {
			return -1
		}
		at += i
		if address(text[at:]) != "" {
			return at
		}
	}
}

// address returns the name between the leading $ or # and the first field, or
// "" if text does not start like a sentence.
func address(text string) string {
	if text == "" || text[0] != '$' && text[0] != '#' || len(text) < 2 || !isLetter(text[1]) {
		return ""
	}
	for i := 2; i < len(text); i++ {
		switch b := text[i]; {
		case (b == ',' || b == '*') && i > len("$GPS"):
			return text[1:i]
		case !isLetter(b) && !isDigit(b) && b != '_':
			return ""
		}
	}
	return ""
}

// endsInChecksum recognises the end of a sentence whose start is lost.
func endsInChecksum(text string) bool {
	star := strings.LastIndexByte(text, '*')
	if star < 0 || !strings.Contains(text[:star], ",") {
		return false
	}
	_, ok := parseChecksum(text[star+1:])
	return ok
}

func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }
func isDigit(b byte) bool  { return b >= '0' && b <= '9' }
