package receiver

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"time"
	"unsafe"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// linuxWire lets the driver set the port up and claim it, but moves the bytes through a descriptor
// of its own. The driver's Read blocks for good when another reader takes the bytes first,
// and panics on a descriptor over 1023.
type linuxWire struct {
	*os.File
	driver   serial.Port
	patience time.Duration // of the next read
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
	return &linuxWire{file, driver, pollEvery}, nil
}

func (w *linuxWire) SetRate(baud int) error { return w.driver.SetMode(&serial.Mode{BaudRate: baud}) }

// Read is patient just after bytes have come, because each deadline that is near wakes the process even if it is put off.
func (w *linuxWire) Read(b []byte) (n int, err error) {
	_ = w.SetReadDeadline(time.Now().Add(w.patience)) // if it is closed, the read says so
	n, err = w.readNow(b)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		w.patience = pollEvery
		return 0, w.checkName()
	}
	w.patience = 5 * pollEvery
	return n, err
}

// readNow is [os.File.Read] without telling the scheduler of a call that may block, which this one cannot.
// Telling it starts a thread that then polls, at a cost of a tenth of all that recording takes.
func (w *linuxWire) readNow(b []byte) (n int, err error) {
	raw, err := w.SyscallConn()
	if err != nil {
		return 0, err
	}
	var errno unix.Errno
	err = raw.Read(func(fd uintptr) (done bool) {
		var count uintptr
		count, _, errno = unix.RawSyscall(unix.SYS_READ, fd, uintptr(unsafe.Pointer(unsafe.SliceData(b))), uintptr(len(b)))
		n = int(count)
		return errno != unix.EAGAIN
	})
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return 0, err
	case err != nil:
		return 0, fs.ErrClosed
	case errno != 0:
		return 0, &fs.PathError{Op: "read", Path: w.Name(), Err: errno}
	case n == 0:
		return 0, io.EOF
	}
	return n, nil
}

// checkName finds a replugged adapter whose old device gives silence and no error.
func (w *linuxWire) checkName() error {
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

func (w *linuxWire) Close() error {
	if raw, err := w.SyscallConn(); err == nil {
		// Closing would wait up to 30 s for bytes that cannot be sent.
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TCFLSH, unix.TCOFLUSH) })
	}
	return errors.Join(w.File.Close(), w.driver.Close())
}
