package testkit

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// Port is a pty under a name that outlives it, like a USB adapter's. What a test writes to it, the receiver has sent.
type Port struct {
	*os.File
	Slave *os.File
	Path  string
	t     testing.TB
}

// NewPort returns a port that is plugged in.
func NewPort(t testing.TB) *Port {
	p := &Port{t: t, Path: filepath.Join(t.TempDir(), "ttyRTK")}
	p.Plug()
	t.Cleanup(p.Unplug)
	return p
}

// Plug puts a new pty under the port's name.
func (p *Port) Plug() {
	var err error
	p.File, p.Slave, err = pty.Open()
	OK(p.t, err)
	Must(term.MakeRaw(int(p.Slave.Fd())))
	OK(p.t, os.Symlink(p.Slave.Name(), p.Path))
}

// Unplug takes the pty and its name away.
func (p *Port) Unplug() {
	_ = os.Remove(p.Path)
	p.Close()
	p.Slave.Close()
}

// Listen gathers what is written to the receiver, until the port is unplugged.
func (p *Port) Listen() *Buffer {
	written, master := &Buffer{}, p.File
	go func() { _, _ = io.Copy(written, master) }()
	return written
}
