package receiver

import (
	"errors"
	"os"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// linuxWire lets the driver set the port up and claim it, but moves the bytes through a descriptor
// of its own. The driver's Read blocks for good when another reader takes the bytes first,
// and panics on a descriptor over 1023.
type linuxWire struct {
	*os.File
	driver serial.Port
}

func openWire(name string, baud int) (wire, error) {
	// This comes first, because the driver's claim keeps out any later opening.
	file, err := os.OpenFile(name, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	driver, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return linuxWire{file, driver}, nil
}

func (w linuxWire) SetRate(baud int) error { return w.driver.SetMode(&serial.Mode{BaudRate: baud}) }

func (w linuxWire) Read(b []byte) (int, error) {
	_ = w.SetReadDeadline(time.Now().Add(pollEvery)) // if it is closed, the read says so
	n, err := w.File.Read(b)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, w.checkName()
	}
	return n, err
}

// checkName finds a replugged adapter whose old device gives silence and no error.
func (w linuxWire) checkName() error {
	opened, err := w.Stat()
	if err != nil {
		return err
	}
	named, err := os.Stat(w.Name())
	if err == nil && !os.SameFile(opened, named) {
		return errors.New("its name now stands for another device")
	}
	return err
}

func (w linuxWire) Close() error {
	if raw, err := w.SyscallConn(); err == nil {
		// Closing would wait up to 30 s for bytes that cannot be sent.
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TCFLSH, unix.TCOFLUSH) })
	}
	return errors.Join(w.File.Close(), w.driver.Close())
}
