package recorder

import (
	"bytes"
	"time"
)

// leastPause is more than the bytes of one burst are apart.
const leastPause = 10 * time.Millisecond

// lead follows where the next epoch's bytes begin. That is after the longest pause since the last
// epoch began, because a heading may come ahead of its position. With no pause, it is at the start of the line.
type lead struct {
	line         []byte // since the last line end
	afterPause   int    // bytes
	longestPause time.Duration
}

func (l *lead) pause(length time.Duration) {
	if len(l.line) == 0 && length >= leastPause && length > l.longestPause {
		l.afterPause, l.longestPause = 0, length
	}
}

func (l *lead) add(piece []byte) {
	if len(l.line) > maxLine {
		l.endLine()
	}
	l.line = append(l.line, piece...)
	l.afterPause += len(piece)
}

func (l *lead) endLine() { l.line = l.line[:0] }

// beginEpoch returns how many of the bytes so far belong to the epoch that has just begun.
func (l *lead) beginEpoch() int {
	paused := l.longestPause > 0
	l.longestPause = 0
	if paused {
		return l.afterPause
	}
	return len(l.line)
}

// cutLine returns the first line with its line end, and reports whether it has one.
func cutLine(data []byte) (line, rest []byte, ended bool) {
	end := bytes.IndexAny(data, "\r\n")
	if end < 0 {
		return data, nil, false
	}
	rest = bytes.TrimLeft(data[end:], "\r\n")
	return data[:len(data)-len(rest)], rest, true
}
