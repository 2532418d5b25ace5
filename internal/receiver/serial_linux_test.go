package receiver_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"examtrack/exam"
	"examtrack/internal/receiver"
	. "examtrack/internal/testkit"
)

func openPort(t *testing.T, p *Port, commands ...string) io.ReadCloser {
	source := receiver.NewSerial(p.Path, receiver.Options{Baud: 115200, Commands: commands})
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

	_, err = receiver.NewSerial(p.Path, receiver.Options{}).Open(t.Context())
	missing, _ := errors.AsType[*exam.Error](err)
	Equal(t, "reason", missing.Reason, "port_missing")
}

func TestAPortWhoseNameStandsForANewDeviceFailsThoughTheOldOneIsOnlySilent(t *testing.T) {
	p, other := NewPort(t), NewPort(t)
	stream := openPort(t, p)
	OK(t, os.Rename(other.Path, p.Path))
	_, err := stream.Read(make([]byte, 1))
	Contains(t, fmt.Sprint(err), "another device")
}

func TestAnotherHolderIsNamedAndCannotBlockThePort(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	holder := exec.CommandContext(t.Context(), "cat")
	holder.Stdin = p.Slave
	OK(t, holder.Start())
	t.Cleanup(func() { _ = holder.Wait() })
	source := receiver.NewSerial(p.Path, receiver.Options{Baud: 115200})
	stream := Must(source.Open(t.Context()))
	Eventually(t, "the holder is named", func() bool { return alarmsOf(source) != "" })
	Contains(t, alarmsOf(source), "port_shared", fmt.Sprintf("cat (process %d)", holder.Process.Pid))

	ended := make(chan error)
	go func() {
		_, err := io.Copy(io.Discard, stream)
		ended <- err
	}()
	for range 2000 { // so that the two readers race for a byte
		Must(p.WriteString("x"))
	}
	OK(t, stream.Close())
	Equal(t, "closed", errors.Is(<-ended, fs.ErrClosed), true)
	Eventually(t, "the alarm ends", func() bool { return alarmsOf(source) == "" })
}

func TestAHolderIsNamedUntilItGoes(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	holder, port := exec.CommandContext(t.Context(), "cat"), Must(os.OpenFile(p.Path, os.O_RDONLY|syscall.O_NOCTTY, 0))
	holder.Stdin = port
	OK(t, holder.Start())
	OK(t, port.Close())
	source := receiver.NewSerial(p.Path, receiver.Options{Baud: 115200})
	defer Must(source.Open(t.Context())).Close()
	Eventually(t, "the holder is named", func() bool { return alarmsOf(source) != "" })
	OK(t, holder.Process.Kill())
	_ = holder.Wait() // it was killed
	Eventually(t, "the alarm ends", func() bool { return alarmsOf(source) == "" })
}

func TestAPortIsReadThoughItsDescriptorIsOver1023(t *testing.T) {
	for range 1040 {
		file := Must(os.Open(os.DevNull))
		t.Cleanup(func() { file.Close() })
	}
	p := NewPort(t)
	stream := openPort(t, p)
	Must(p.WriteString("$GPHDT"))
	readExactly(t, stream, "$GPHDT")
}

func TestAReceiverThatTakesNoBytesIsStillReadAndClosed(t *testing.T) {
	p := NewPort(t)
	source := receiver.NewSerial(p.Path, receiver.Options{Baud: 115200})
	stream := Must(source.Open(t.Context()))
	stuck := make(chan error)
	go func() { stuck <- source.Send(make([]byte, 1<<20)) }()
	readExactly(t, p, "\x00")
	Must(p.WriteString("$GPHDT"))
	readExactly(t, stream, "$GPHDT")
	OK(t, stream.Close())
	Equal(t, "the write has failed", <-stuck != nil, true)
}
