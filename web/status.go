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
	// A point that comes sooner than pointsEvery after the last event was sent goes with the next.
	pointsEvery = 75 * time.Millisecond
	// recheckEvery is how soon a stream ends once its account or login has.
	recheckEvery = 3 * time.Second
	maxStreams   = 100
)

func (s *server) health(c *gin.Context) error {
	return reply(c, gin.H{"status": "ok"}, s.station.checkHealth())
}

func (s *server) status(c *gin.Context) error { return reply(c, s.station.status(), nil) }

// A feed is what an event stream tells beside the status.
type feed struct {
	points  <-chan exam.Point
	changed func() <-chan struct{} // makes the status go out at once
	stop    func()
}

func (s *server) live(c *gin.Context) error {
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
	default:
		return exam.Errorf(exam.TooMany, "streams", "%d live views are open already", maxStreams)
	}
	f := s.station.openFeed()
	defer f.stop()
	s.sendEvents(c, f)
	return nil
}

// sendEvents sends the status four times a second, which also tells the page
// that the connection lives, and each point as it comes.
func (s *server) sendEvents(c *gin.Context, f feed) {
	tick, recheck := time.NewTicker(statusEvery), time.NewTicker(recheckEvery)
	defer tick.Stop()
	defer recheck.Stop()

	w, changed := stream(c, "text/event-stream"), f.changed()
	err := sendEvent(w, "status", s.station.status())
	var flushedAt time.Time
	var isPoint bool // the last event is one
	for err == nil {
		if len(f.points) == 0 && (!isPoint || time.Since(flushedAt) >= pointsEvery) {
			c.Writer.Flush()
			flushedAt = time.Now()
		}
		isPoint = false
		select {
		case <-c.Request.Context().Done():
			return
		case <-recheck.C:
			err = s.admit(readers | kiosk)(c)
		case <-changed:
			changed = f.changed()
			err = sendEvent(w, "status", s.station.status())
		case <-tick.C:
			err = sendEvent(w, "status", s.station.status())
		case point, ok := <-f.points:
			if !ok {
				return // too slow; the client will connect again
			}
			err, isPoint = sendEvent(w, "point", point), true
		}
	}
}

func sendEvent(w io.Writer, name string, data any) error {
	text, err := json.Marshal(data)
	if err == nil {
		_, err = fmt.Fprintf(w, "event: %s\ndata: %s\n\n", name, text)
	}
	return err
}
