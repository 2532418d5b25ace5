package receiver

import (
	"errors"
	"io"
	"strings"
	"testing"

	. "examtrack/internal/testkit"
)

// lacking is a real port on an adapter that lacks the second and third rates. Like the driver on Windows, it closes when it is set to one.
type lacking struct{ wire }

func lacks(baud int) bool { return baud == bauds[1] || baud == bauds[2] }

func openLacking(name string, baud int) (wire, error) {
	if lacks(baud) {
		return nil, errors.New("invalid serial port")
	}
	opened, err := openWire(name, baud)
	return lacking{opened}, err
}

func (l lacking) SetRate(baud int) error {
	if lacks(baud) {
		return errors.Join(errors.New("invalid serial port"), l.Close())
	}
	return l.wire.SetRate(baud)
}

func TestTheSearchGoesOnPastSilenceAndRatesThatTheAdapterLacks(t *testing.T) {
	Slow(t)
	t.Parallel()
	p := NewPort(t)
	asked := p.Listen()
	source := NewSerial(p.Path, Options{Baud: AutoBaud, Commands: []string{"KSXT 0.2"}})
	source.openWire = openLacking
	stream := Must(source.Open(t.Context()))
	defer stream.Close()
	heard := &Buffer{}
	go func() { _, _ = io.Copy(heard, stream) }()

	Eventually(t, "it is asked again", func() bool { return strings.Count(asked.String(), "KSXT 0.2\r\n") >= 2 })
	Equal(t, "it has gone past both", source.Rate() != bauds[0] && !lacks(source.Rate()), true)
	Must(p.WriteString("$GPHDT,,T*1B\r\n"))
	Eventually(t, "the port still gives bytes", func() bool { return heard.String() == "$GPHDT,,T*1B\r\n" })
}
