package receiver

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
	Options

	search baudSearch
}

// Rate returns the baud rate in use.
func (s *Serial) Rate() int {
	if s.Baud != AutoBaud {
		return s.Baud
	}
	return s.search.rate()
}

func (s *Serial) String() string { return fmt.Sprintf("%s at %d baud", s.Name, s.Rate()) }

// Open opens the port, or says in an installer's words why it cannot.
func (s *Serial) Open(context.Context) (io.ReadCloser, error) {
	opened, err := serial.Open(s.Name, &serial.Mode{BaudRate: s.Rate()})
	if refused, ok := errors.AsType[*serial.PortError](err); ok && refused.Code() == serial.InvalidSerialPort {
		defer s.search.next() // the adapter may lack this one
	}
	if err != nil {
		return nil, s.explain(err)
	}
	if err := errors.Join(opened.SetReadTimeout(pollEvery), send(opened, s.Commands)); err != nil {
		return nil, errors.Join(err, opened.Close())
	}
	return &port{Port: opened, serial: s}, nil
}

// ErrBusy says that another program has the port.
func (s *Serial) ErrBusy() error {
	return exam.Errorf(exam.Unavailable, "port_busy", "port %s is busy: another program, perhaps the examtrack service, has it open", s.Name)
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
		return s.ErrBusy()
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
	serial  *Serial
	heard   bool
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
			return n, fmt.Errorf("port %s was unplugged or failed: %w", p.serial.Name, err)
		}
		if n > 0 {
			p.heard = true
			return n, p.followRate(b[:n])
		}
	}
	return 0, fs.ErrClosed
}

func (p *port) followRate(bytes []byte) error {
	s := p.serial
	if s.Baud != AutoBaud || !s.search.givesUp(bytes, s.Checksums) {
		return nil
	}
	s.search.next()
	// An adapter that lacks a rate refuses it; the search then moves on by itself.
	_ = p.SetMode(&serial.Mode{BaudRate: s.Rate()})
	return send(p.Port, s.Commands)
}

func (p *port) Close() error {
	p.closing.Store(true)
	p.reading.Lock()
	defer p.reading.Unlock()
	// A receiver that speaks only when asked stays silent if it is asked at the wrong rate.
	if s := p.serial; !p.heard && s.search.good == 0 && len(s.Commands) > 0 {
		s.search.next()
	}
	p.serial.search.since = time.Time{}
	return p.Port.Close()
}
