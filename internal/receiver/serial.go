package receiver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"go.bug.st/serial"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/recorder"
)

// holdersEvery is how often, at the most, the system is asked who else has the port open.
const holdersEvery = 3 * time.Second

// Serial is a serial port at 8N1.
type Serial struct {
	Name string
	talker

	options  Options
	search   baudSearch
	openWire func(name string, baud int) (wire, error)
	holders  atomic.Pointer[[]string]
}

// NewSerial returns the port of that path or name, not yet open.
func NewSerial(name string, o Options) *Serial {
	return &Serial{Name: name, talker: talker{commands: o.Commands}, options: o, openWire: openWire}
}

func (s *Serial) searches() bool { return s.options.Baud == AutoBaud }

// Rate returns the baud rate in use.
func (s *Serial) Rate() int {
	if s.searches() {
		return s.search.rate()
	}
	return s.options.Baud
}

func (s *Serial) String() string { return fmt.Sprintf("%s at %d baud", s.Name, s.Rate()) }

// Link says that bytes can be lost without an error.
func (*Serial) Link() recorder.Link { return recorder.Wire }

// Check names the other programs that have the port open. Each byte goes to only one of its readers.
func (s *Serial) Check(n *recorder.Notices) {
	if holders := s.holders.Load(); holders != nil && len(*holders) > 0 {
		n.Alarm("port_shared", "port %s is also open in %s, which can take bytes from the track: end that program, or let it read from --forward",
			s.Name, strings.Join(*holders, " and "))
	}
}

// Open opens the port, or says in an installer's words why it cannot.
func (s *Serial) Open(ctx context.Context) (io.ReadCloser, error) {
	opened, err := s.openAtSomeRate()
	if err != nil {
		return nil, err
	}
	s.search.restartClock()
	s.begin(opened)
	watching, stopWatching := context.WithCancel(ctx)
	go s.watchHolders(watching)
	return &port{serial: s, wire: opened, heardAt: time.Now(), stopWatching: stopWatching}, nil
}

// openAtSomeRate passes over the rates that the adapter lacks, if the rate is to be found.
func (s *Serial) openAtSomeRate() (opened wire, err error) {
	for range bauds {
		opened, err = s.openWire(s.Name, s.Rate())
		if err == nil {
			return opened, nil
		}
		err = s.explain(err)
		if !s.searches() || exam.CodeOf(err) != "" {
			break
		}
		s.search.next()
	}
	return nil, err
}

func (s *Serial) watchHolders(ctx context.Context) {
	awaitUse, stop := watchUse(ctx, s.Name)
	defer stop()
	for {
		s.holders.Store(new(otherHolders(s.Name)))
		if !clock.Wait(ctx, holdersEvery) {
			break
		}
		awaitUse()
	}
	s.holders.Store(nil)
}

// ErrBusy says that another program has the port.
func (s *Serial) ErrBusy() error {
	holder := "another program, perhaps the examtrack service,"
	if holders := otherHolders(s.Name); len(holders) > 0 {
		holder = holders[0]
	}
	return exam.Errorf(exam.Unavailable, "port_busy", "port %s is busy: %s has it open", s.Name, holder)
}

func (s *Serial) explain(err error) error {
	is := func(code serial.PortErrorCode) bool {
		portErr, ok := errors.AsType[*serial.PortError](err)
		return ok && portErr.Code() == code
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), is(serial.PortNotFound):
		return exam.Errorf(exam.Unavailable, "port_missing", "port %s does not exist: check the cable and the port's name", s.Name)
	case errors.Is(err, syscall.EBUSY), is(serial.PortBusy):
		return s.ErrBusy()
	case errors.Is(err, fs.ErrPermission), is(serial.PermissionDenied):
		return exam.Errorf(exam.Unavailable, "port_forbidden",
			"permission denied for port %s: add this user to the port's group (usually dialout)", s.Name)
	}
	return fmt.Errorf("open port %s: %w", s.Name, err)
}
