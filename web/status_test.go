package web

import (
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/exam"
	"examtrack/internal/account"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

// These tests run under synctest, whose sleeps take no real time.

// watch opens an event stream, and returns what it sends.
func (f *fixture) watch(t *testing.T, who trait) *Buffer {
	w := streamWriter{httptest.NewRecorder(), &Buffer{}}
	go f.http.ServeHTTP(w, newRequest(t, "GET "+api+"/live", "", who))
	synctest.Wait()
	return w.flushed
}

// streamWriter shows only what has been flushed, as a connection would.
type streamWriter struct {
	*httptest.ResponseRecorder
	flushed *Buffer
}

func (w streamWriter) Flush() { Must(w.Body.WriteTo(w.flushed)) }

func TestTheStreamTellsTheStatusEachChangeAndEachPoint(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		f := inCar(t)
		events := f.watch(t, asKiosk)
		count := func(name string) int {
			synctest.Wait()
			return strings.Count(events.String(), "event: "+name+"\ndata: {")
		}
		Equal(t, "the first event", events.String(), "event: status\ndata: "+f.get(t, api+"/status", asKiosk).is(t, "200")+"\n\n")
		time.Sleep(time.Second)
		Equal(t, "statuses a second later", count("status"), 5)

		s := decode[exam.Session](t, f.send(t, "POST "+api+"/sessions", startFirst, asKiosk).is(t, "201"))
		Equal(t, "statuses right after a start", count("status"), 6)
		Contains(t, events.String(), s.ID.String())

		f.car.Send(f.nextStream())
		time.Sleep(time.Second)
		Equal(t, "points", count("point"), 10)
	})
}

func TestAStreamEndsSoonAfterItsAccount(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		f := inCar(t)
		f.watch(t, asAuditor)
		kept := f.watch(t, asKiosk)
		time.Sleep(4 * time.Second)
		Equal(t, "streams", len(f.streams), 2)

		OK(t, f.Accounts.Remove(account.Token, "auditor"))
		time.Sleep(3 * time.Second)
		Equal(t, "streams three seconds later", len(f.streams), 1)
		Equal(t, "the kiosk's statuses", strings.Count(kept.String(), "event: status") >= 7*4, true)
	})
}

func TestOnlyAHundredStreamsAreOpenAtOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		f := inCar(t)
		for range 99 {
			f.watch(t, asKiosk)
		}
		for range 2 { // the first gives its place back
			stream := f.get(t, api+"/live", asKiosk, hangingUp)
			stream.is(t, "200")
			Equal(t, "type", stream.Header().Get("Content-Type"), "text/event-stream")
		}
		f.watch(t, asKiosk)
		f.get(t, api+"/live", asKiosk, hangingUp).is(t, "429 streams")
	})
}

func TestHealthFollowsTheLoopAndNotTheReceiver(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		f := inCar(t)
		time.Sleep(10 * time.Second)
		Equal(t, "with a silent receiver", f.get(t, "/healthz").is(t, "200"), `{"status":"ok"}`)

		neverRun := Must(recorder.New(t.Context(), recorder.Config{Source: Must(sim.NewLive(sim.Config{})), Store: f.db, Vehicle: "01"}))
		f.station = carStation{&car.Car{Recorder: neverRun}}
		time.Sleep(10 * time.Second)
		f.get(t, "/healthz").is(t, "503 stuck")
	})
}
