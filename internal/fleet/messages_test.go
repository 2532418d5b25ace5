package fleet_test

import (
	"encoding/json"
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

// The first release wrote testdata/released-messages.json from these same values.
func TestMessagesKeepTheirReleasedJSON(t *testing.T) {
	var released map[string]json.RawMessage
	OK(t, json.Unmarshal(Must(os.ReadFile("testdata/released-messages.json")), &released))

	id := uuid.MustParse("00000000-0000-4000-8000-000000000001")
	at := fleet.Uptime{Run: "run", Elapsed: 1500 * time.Millisecond}
	mark := exam.Mark{Kind: exam.Deduction, Code: "20101", Label: "stalled", Deduction: 10, At: Start}
	session := exam.Session{ID: id, Candidate: First, Vehicle: "01", Attempt: 1, State: exam.Recording, Origin: exam.FromReceiver, StartedAt: Start}
	status := car.Status{Status: recorder.Status{Vehicle: "01", Time: Start, Session: &session}, Centre: &car.CentreStatus{Connected: true, Backlog: 2}}
	for name, message := range map[string]any{
		"beat":        fleet.Beat{Uptime: at, Status: status},
		"poll":        fleet.Poll{Signer: "key", Roster: "v1", Parcel: "abc"},
		"news":        fleet.News{Run: "run", KeyAccepted: true, RosterVersion: "v1", Roster: []exam.RosterEntry{{Candidate: First, Day: "2026-01-05"}}, Receipt: &fleet.Receipt{}},
		"refusal":     fleet.Receipt{Problem: "why"},
		"needs_track": fleet.Receipt{NeedsTrack: true},
		"chunk":       fleet.Chunk{Parcel: "abc", Index: 1, Count: 2, Data: []byte("data")},
		"start":       fleet.Command{Deadline: at, Start: &First, Actor: "tester"},
		"stop":        fleet.Command{Deadline: at, Session: id, Stop: true, Score: new(90), Actor: "tester"},
		"revise":      fleet.Command{Deadline: at, Session: id, Revise: &exam.Revision{Score: new(80), Reason: "appeal", Actor: "tester", At: Start}},
		"mark":        fleet.Command{Deadline: at, Session: id, Mark: &mark},
		"outcome":     fleet.Outcome{Session: session, Created: true, Mark: mark, Error: exam.FieldErrorf("reason", "required", "is required")},
	} {
		t.Run(name, func(t *testing.T) {
			read := reflect.New(reflect.TypeOf(message))
			OK(t, json.Unmarshal(released[name], read.Interface()))
			Equal(t, "what is read", read.Elem().Interface(), message)

			var got, want any
			OK(t, json.Unmarshal(Must(json.Marshal(message)), &got))
			OK(t, json.Unmarshal(released[name], &want))
			holdsAllOf(t, name, got, want)
		})
	}
}

// holdsAllOf compares JSON values. An object may have gained names, because a released reader skips them.
func holdsAllOf(t *testing.T, path string, got, want any) {
	t.Helper()
	wanted, isObject := want.(map[string]any)
	object, _ := got.(map[string]any)
	if !isObject || object == nil {
		Equal(t, path, got, want)
		return
	}
	for name, value := range wanted {
		if _, written := object[name]; !written {
			t.Fatalf("%s.%s is no longer written", path, name)
		}
		holdsAllOf(t, path+"."+name, object[name], value)
	}
}

// A centre places each chunk at its index times the size, whichever release sent it.
func TestChunksKeepTheirReleasedLimits(t *testing.T) {
	Equal(t, "size and count", []int{fleet.ChunkSize, fleet.MaxChunks}, []int{65536, 8192})
}

func TestADeadlinePassesByTheCarsOwnRun(t *testing.T) {
	deadline := fleet.Uptime{Run: "a", Elapsed: time.Minute}
	for _, c := range []struct {
		name   string
		now    fleet.Uptime
		passed bool
	}{
		{"before it", fleet.Uptime{Run: "a", Elapsed: time.Second}, false},
		{"exactly at it", fleet.Uptime{Run: "a", Elapsed: time.Minute}, false},
		{"just after it", fleet.Uptime{Run: "a", Elapsed: time.Minute + 1}, true},
		{"early in another run", fleet.Uptime{Run: "b", Elapsed: time.Second}, true},
	} {
		t.Run(c.name, func(t *testing.T) { Equal(t, "passed", deadline.Passed(c.now), c.passed) })
	}
}

func TestOnlyAnEmptyReceiptAccepts(t *testing.T) {
	Equal(t, "empty", fleet.Receipt{}.Accepted(), true)
	Equal(t, "with a problem", fleet.Receipt{Problem: "why"}.Accepted(), false)
	Equal(t, "asking for the track", fleet.Receipt{NeedsTrack: true}.Accepted(), false)
}
