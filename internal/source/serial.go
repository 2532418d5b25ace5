package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"sync/atomic"
	"time"

	"go.bug.st/serial"

	"examtrack/exam"
)

// pollEvery is how soon a Read notices that the port is to be closed.
const pollEvery = 100 * time.Millisecond

// Serial is a serial port at 8N1.
type Serial struct {
	Name string
	Baud int
}

func (s *Serial) String() string { return s.Name }

// Open opens the port, or says in an installer's words why it cannot.
func (s *Serial) Open(context.Context) (io.ReadCloser, error) {
	p, err := serial.Open(s.Name, &serial.Mode{BaudRate: s.Baud})
	if err != nil {
		return nil, s.explain(err)
	}
	if err := p.SetReadTimeout(pollEvery); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return &port{Port: p, name: s.Name}, nil
}

func (s *Serial) explain(err error) error {
	is := func(code serial.PortErrorCode) bool {
		portErr, ok := errors.AsType[*serial.PortError](err)
		return ok && portErr.Code() == code
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), is(serial.PortNotFound):
		return exam.Errorf(exam.Unavailable, "port_missing", "port %s does not exist: check the cable and the port's name", s.Name)
	case is(serial.PortBusy):
		return exam.Errorf(exam.Unavailable, "port_busy", "port %s is busy: another program has it open", s.Name)
	case errors.Is(err, fs.ErrPermission), is(serial.PermissionDenied):
		return exam.Errorf(exam.Unavailable, "port_forbidden",
			"permission denied for port %s: add this user to the port's group (usually dialout)", s.Name)
	}
	return fmt.Errorf("open port %s: %w", s.Name, err)
}

// port closes only between reads. The driver's own Close frees the descriptor
// under a running Read, which could then read from whatever is opened next.
type port struct {
	serial.Port
	name    string
	reading sync.Mutex
	closing atomic.Bool
}

// Read waits for bytes, where the driver would return 0 and no error.
func (p *port) Read(b []byte) (int, error) {
	p.reading.Lock()
	defer p.reading.Unlock()
	for !p.closing.Load() {
		n, err := p.Port.Read(b)
		if err != nil {
			return n, fmt.Errorf("port %s was unplugged or failed: %w", p.name, err)
		}
		if n > 0 {
			return n, nil
		}
	}
	return 0, fs.ErrClosed
}

func (p *port) Close() error {
	p.closing.Store(true)
	p.reading.Lock()
	defer p.reading.Unlock()
	return p.Port.Close()
}
