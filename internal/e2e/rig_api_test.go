//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"

	"examtrack/exam"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
)

type answer struct {
	status int
	header http.Header
	body   []byte
}

// try sends a request. A path with no leading slash is under /api/v1. The headers
// are names and values in turn.
func (s *server) try(method, path, body string, headers ...string) (answer, error) {
	if !strings.HasPrefix(path, "/") {
		path = "/api/v1/" + path
	}
	request := Must(http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body)))
	if s.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	for i := 0; i < len(headers); i += 2 {
		name, value := headers[i], headers[i+1]
		request.Header.Set(name, value)
		if name == "Host" {
			request.Host = value
		}
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, data}, err
}

// want sends a request that must get the given status.
func (s *server) want(status int, method, path, body string, headers ...string) answer {
	s.Helper()
	a, err := s.try(method, path, body, headers...)
	OK(s, err)
	Equal(s, fmt.Sprintf("status of %s %s (%.300s)", method, path, a.body), a.status, status)
	return a
}

func (s *server) get(path string) answer {
	s.Helper()
	return s.want(http.StatusOK, http.MethodGet, path, "")
}

// as decodes an answer's JSON.
func as[T any](a answer) (v T) {
	if err := json.Unmarshal(a.body, &v); err != nil {
		panic(err)
	}
	return v
}

func (a answer) failure() exam.Error { return as[struct{ Error exam.Error }](a).Error }

func (s *server) status() car.Status { return as[car.Status](s.get("status")) }

func (s *server) waitFor(what string, holds func(car.Status) bool) {
	s.Helper()
	Eventually(s, what, func() bool { return holds(s.status()) })
}

func (s *server) waitConnected() {
	s.Helper()
	s.waitFor("the source is open", func(st car.Status) bool { return st.Receiver.Connected })
}

func (s *server) waitPoints(n int) {
	s.Helper()
	s.waitFor(fmt.Sprint(n, " points are on disk"), func(st car.Status) bool { return st.Session.Points >= n })
}

func (s *server) waitAlarm(kind string) {
	s.Helper()
	s.waitFor("the alarm "+kind, func(st car.Status) bool { return strings.Contains(fmt.Sprint(st.Alarms), "{"+kind+" ") })
}

func jsonOf(v any) string { return string(Must(json.Marshal(v))) }

func pathOf(session exam.Session, rest string) string {
	return "sessions/" + session.ID.String() + rest
}

func (s *server) start(c exam.Candidate) exam.Session {
	s.Helper()
	return as[exam.Session](s.want(http.StatusCreated, http.MethodPost, "sessions", jsonOf(c)))
}

func (s *server) stop(session exam.Session, body string) exam.Session {
	s.Helper()
	return as[exam.Session](s.want(http.StatusOK, http.MethodPost, pathOf(session, "/stop"), body))
}

func (s *server) sessions() []exam.Session { return as[exam.Page](s.get("sessions")).Sessions }

func (s *server) report(session exam.Session) exam.Report {
	return as[exam.Report](s.get(pathOf(session, "/report")))
}

// record runs one whole exam, which must give that many points.
func (s *server) record(c exam.Candidate, w io.Writer, stream []byte, points int, stop string) exam.Session {
	s.Helper()
	s.waitConnected()
	session := s.start(c)
	Must(w.Write(stream))
	s.waitPoints(points)
	return s.stop(session, stop)
}
