package receiver_test

import (
	"fmt"
	"io"
	"net"
	"strings"
	"testing"

	"examtrack/internal/receiver"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

func TestASourceIsAPortOrAnAddress(t *testing.T) {
	for text, want := range map[string]string{
		"COM3":                 "COM3 at 9600 baud",
		"tcp://127.0.0.1:9000": "tcp://127.0.0.1:9000",
		"udp://:9000":          "udp://:9000",
	} {
		t.Run(text, func(t *testing.T) {
			Equal(t, "source", Must(receiver.Parse(text, receiver.Options{Baud: 9600})).String(), want)
		})
	}
}

func TestAWrongSourceSaysWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"":                  "no source",
		"ftp://127.0.0.1:1": "use a port's name",
		"tcp://127.0.0.1":   "write tcp://HOST:PORT",
		"udp://127.0.0.1:0": "write udp://HOST:PORT",
		"udp://:1?from=car": "IP address after ?from=",
		"udp://127.0.0.1:1": "commands cannot be sent",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := receiver.Parse(text, receiver.Options{Commands: []string{"KSXT 0.2"}})
			Contains(t, fmt.Sprint(err), want)
		})
	}
}

func readExactly(t *testing.T, r io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(want))
	Must(io.ReadFull(r, got))
	Equal(t, "bytes", string(got), want)
}

func TestATCPSourceIsAskedAndThenRead(t *testing.T) {
	listener := Listen(t)
	stream := Must(Must(receiver.Parse("tcp://"+listener.Addr().String(), receiver.Options{Commands: []string{"KSXT 0.2"}})).Open(t.Context()))
	defer stream.Close()
	device := Must(listener.Accept())
	defer device.Close()
	readExactly(t, device, "KSXT 0.2\r\n")
	Must(io.WriteString(device, "$GPHDT"))
	readExactly(t, stream, "$GPHDT")
}

func TestAUDPSourceGivesItsDatagrams(t *testing.T) {
	address := FreeAddress(t)
	stream := Must(Must(receiver.Parse("udp://"+address, receiver.Options{})).Open(t.Context()))
	defer stream.Close()
	Must(io.WriteString(Dial(t, "udp", address), "$GPHDT,,T*1B\r\n"))
	readExactly(t, stream, "$GPHDT,,T*1B\r\n")
}

func alarmsOf(device receiver.Device) (text string) {
	var notices recorder.Notices
	device.Check(&notices)
	for _, alarm := range notices.Alarms {
		text += alarm.Kind + ": " + alarm.Message
	}
	return text
}

func TestAUDPSourceKeepsToItsSenderAcrossOpeningsAndNamesTheOther(t *testing.T) {
	address := FreeAddress(t)
	device := Must(receiver.Parse("udp://"+address, receiver.Options{}))
	ours, theirs := Dial(t, "udp", address), Dial(t, "udp", address)
	for _, order := range [][]net.Conn{{ours, theirs, ours}, {theirs, ours, ours}} {
		stream := Must(device.Open(t.Context()))
		for _, sender := range order {
			Must(io.WriteString(sender, "$KSXT,"+sender.LocalAddr().String()))
		}
		readExactly(t, stream, strings.Repeat("$KSXT,"+ours.LocalAddr().String(), 2))
		OK(t, stream.Close())
	}
	Contains(t, alarmsOf(device), "second_sender: "+theirs.LocalAddr().String())
}
