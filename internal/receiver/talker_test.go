package receiver

import (
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	. "examtrack/internal/testkit"
)

func TestAMessageThatALineCutOffIsFinishedBeforeAnyOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line, device := net.Pipe()
		var talk talker
		talk.begin(line)
		synctest.Wait() // until it has asked, for a wait on its lock would stop the virtual time
		go func() { _, _ = device.Read(make([]byte, 2)) }()
		Equal(t, "the first fails", talk.Send([]byte("first ")) != nil, true)
		stuckAt := time.Now()
		Equal(t, "the second fails", talk.Send([]byte("second ")) != nil, true)
		Equal(t, "and at once, so that no backlog grows", time.Since(stuckAt), stuckTime)

		rest := make(chan []byte)
		go func() { rest <- Must(io.ReadAll(device)) }()
		OK(t, talk.Send([]byte("third")))
		OK(t, line.Close())
		Equal(t, "bytes", string(<-rest), "rst third")
	})
}
