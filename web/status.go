package web

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

const (
	statusEvery = 250 * time.Millisecond
	maxStreams  = 100
)

func (s *server) health(c *gin.Context) error {
	if !s.Car.Recorder.Alive() {
		return exam.Errorf(exam.Unavailable, "stuck", "the recording loop is stuck")
	}
	return reply(c, gin.H{"status": "ok"}, nil)
}

func (s *server) status(c *gin.Context) error { return reply(c, s.Car.Status(), nil) }

func (s *server) live(c *gin.Context) error {
	points, cancel := s.Car.Recorder.Subscribe()
	defer cancel()
	return s.events(c, func() any { return s.Car.Status() }, points)
}

// events sends the status four times a second, which also tells the page that
// the connection lives, and each point as it comes.
func (s *server) events(c *gin.Context, status func() any, points <-chan exam.Point) error {
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
	default:
		return exam.Errorf(exam.TooMany, "streams", "%d live views are open already", maxStreams)
	}
	tick := time.NewTicker(statusEvery)
	defer tick.Stop()

	w := stream(c, "text/event-stream")
	for err := sendEvent(w, "status", status()); err == nil; {
		if len(points) == 0 {
			c.Writer.Flush()
		}
		select {
		case <-c.Request.Context().Done():
			return nil
		case <-tick.C:
			err = sendEvent(w, "status", status())
		case point, ok := <-points:
			if !ok {
				return nil // too slow; the client will connect again
			}
			err = sendEvent(w, "point", point)
		}
	}
	return nil // the client has gone
}

func sendEvent(w io.Writer, name string, data any) error {
	text, err := json.Marshal(data)
	if err == nil {
		_, err = fmt.Fprintf(w, "event: %s\ndata: %s\n\n", name, text)
	}
	return err
}
