package receiver

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"time"
)

const (
	// betweenCommands gives a receiver time to act on one line before the next.
	betweenCommands = 50 * time.Millisecond
	// writeTime lets the longest correction through a full line at 4800 baud.
	writeTime = 3 * time.Second
	// stuckTime is all that a line is given once it has cut a message off. Old corrections must not queue up behind it.
	stuckTime = 10 * time.Millisecond
)

var errNotOpen = errors.New("the receiver is not connected")

// talker is the one way in which bytes go to a receiver.
type talker struct {
	commands []string

	mu     sync.Mutex
	stream io.Writer // the one last opened, which fails once it is closed
	unsent []byte    // the rest of a message that it cut off
}

// begin takes a stream that has just opened, and asks for what is wanted. That is done in the
// background, and may fail: a line that takes no bytes can still give them.
func (t *talker) begin(stream io.Writer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stream, t.unsent = stream, nil
	t.askSoon()
}

func (t *talker) askSoon() {
	go func() { _ = t.Ask() }()
}

// Ask does not read the replies: only the rate that arrives can be trusted.
func (t *talker) Ask() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, command := range t.commands {
		if i > 0 {
			time.Sleep(betweenCommands)
		}
		if err := t.write([]byte(command + "\r\n")); err != nil {
			return err
		}
	}
	return nil
}

func (t *talker) Send(message []byte) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.write(message)
}

func (t *talker) write(message []byte) error {
	if t.stream == nil {
		return errNotOpen
	}
	if len(t.unsent) > 0 {
		n, err := t.writeWithin(stuckTime, t.unsent)
		t.unsent = t.unsent[n:]
		if err != nil {
			return err
		}
	}
	n, err := t.writeWithin(writeTime, message)
	t.unsent = bytes.Clone(message[n:])
	return err
}

func (t *talker) writeWithin(limit time.Duration, data []byte) (int, error) {
	if timed, ok := t.stream.(interface{ SetWriteDeadline(time.Time) error }); ok {
		_ = timed.SetWriteDeadline(time.Now().Add(limit)) // if it is closed, Write says so
	}
	return t.stream.Write(data)
}
