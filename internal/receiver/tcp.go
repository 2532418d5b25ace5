package receiver

import (
	"context"
	"io"
	"net"
	"time"

	"examtrack/recorder"
)

// keepAlive finds out within a second that the other end has restarted, which silence alone
// cannot tell from a stall. A link that answers nothing is left to the recorder's patience.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: time.Second, Interval: time.Second, Count: 15}

// tcp dials the receiver, or a serial server in front of it.
type tcp struct {
	address string
	talker
}

func (t *tcp) String() string        { return "tcp://" + t.address }
func (*tcp) Link() recorder.Link     { return recorder.Stream }
func (*tcp) Check(*recorder.Notices) {}

func (t *tcp) Open(ctx context.Context) (io.ReadCloser, error) {
	dialer := net.Dialer{Timeout: time.Second, KeepAliveConfig: keepAlive}
	conn, err := dialer.DialContext(ctx, "tcp", t.address)
	if err != nil {
		return nil, err
	}
	t.begin(conn)
	return conn, nil
}
