//go:build !linux

package receiver

import (
	"errors"
	"io/fs"
	"sync"
	"sync/atomic"

	"go.bug.st/serial"
)

// driverWire closes only between reads. The driver's own Close frees the handle
// under a running Read, which could then read from whatever is opened next.
type driverWire struct {
	driver  serial.Port
	reading sync.Mutex
	closing atomic.Bool
}

func openWire(name string, baud int) (wire, error) {
	driver, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, err
	}
	if err := driver.SetReadTimeout(pollEvery); err != nil {
		return nil, errors.Join(err, driver.Close())
	}
	return &driverWire{driver: driver}, nil
}

func (w *driverWire) SetRate(baud int) error { return w.driver.SetMode(&serial.Mode{BaudRate: baud}) }

func (w *driverWire) Read(b []byte) (int, error) {
	w.reading.Lock()
	defer w.reading.Unlock()
	if w.closing.Load() {
		return 0, fs.ErrClosed
	}
	return w.driver.Read(b)
}

func (w *driverWire) Write(b []byte) (int, error) {
	if w.closing.Load() {
		return 0, fs.ErrClosed
	}
	return w.driver.Write(b)
}

func (w *driverWire) Close() error {
	w.closing.Store(true)
	w.reading.Lock()
	defer w.reading.Unlock()
	return w.driver.Close()
}
