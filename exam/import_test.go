package exam_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestWhatIsTheSameImport(t *testing.T) {
	first := exam.Session{Candidate: First, Vehicle: "01", Origin: exam.FromImport, StartedAt: Start, StoppedAt: new(Start.Add(time.Minute)), Points: 300}
	for name, c := range map[string]struct {
		change func(*exam.Session)
		same   bool
	}{
		"the file again":              {func(s *exam.Session) { s.ID = uuid.New() }, true},
		"finer times than are stored": {func(s *exam.Session) { s.StartedAt = Start.Add(time.Microsecond) }, true},
		"another candidate":           {func(s *exam.Session) { s.CandidateID = Second.CandidateID }, false},
		"another serial":              {func(s *exam.Session) { s.Serial = Second.Serial }, false},
		"another vehicle":             {func(s *exam.Session) { s.Vehicle = "02" }, false},
		"another start":               {func(s *exam.Session) { s.StartedAt = Start.Add(time.Second) }, false},
		"another stop":                {func(s *exam.Session) { s.StoppedAt = new(Start.Add(time.Hour)) }, false},
		"one point fewer":             {func(s *exam.Session) { s.Points-- }, false},
		"the car's own recording":     {func(s *exam.Session) { s.Origin = exam.FromReceiver }, false},
	} {
		t.Run(name, func(t *testing.T) {
			second := first
			c.change(&second)
			Equal(t, "either way round", []bool{exam.SameImport(first, second), exam.SameImport(second, first)}, []bool{c.same, c.same})
		})
	}
}
