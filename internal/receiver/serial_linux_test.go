package receiver_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"testing"

	"examtrack/exam"
	"examtrack/internal/receiver"
	. "examtrack/internal/testkit"
)

func openPort(t *testing.T, p *Port, commands ...string) io.ReadCloser {
	source := &receiver.Serial{Name: p.Path, Options: receiver.Options{Baud: 115200, Commands: commands}}
	stream := Must(source.Open(t.Context()))
	t.Cleanup(func() { stream.Close() })
	return stream
}

func TestAPortIsAskedAndThenRead(t *testing.T) {
	p := NewPort(t)
	stream := openPort(t, p, "KSXT 0.2")
	readExactly(t, p, "KSXT 0.2\r\n")
	Must(p.WriteString("$GPHDT\x00\xff\r\n"))
	readExactly(t, stream, "$GPHDT\x00\xff\r\n")
	Equal(t, "claimed", receiver.InUse(p.Path), true)
}

func TestClosingAPortEndsARead(t *testing.T) {
	stream, ended := openPort(t, NewPort(t)), make(chan error)
	go func() {
		_, err := stream.Read(make([]byte, 1))
		ended <- err
	}()
	OK(t, stream.Close())
	Equal(t, "closed", errors.Is(<-ended, fs.ErrClosed), true)
}

func TestAnUnpluggedPortIsExplained(t *testing.T) {
	p := NewPort(t)
	stream := openPort(t, p)
	p.Unplug()
	_, err := stream.Read(make([]byte, 1))
	Contains(t, fmt.Sprint(err), "was unplugged")

	_, err = (&receiver.Serial{Name: p.Path}).Open(t.Context())
	missing, _ := errors.AsType[*exam.Error](err)
	Equal(t, "reason", missing.Reason, "port_missing")
}
