package archive_test

import (
	"fmt"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

const plant = `UPDATE sessions SET state = 'scored', score = 100;
	INSERT INTO revisions SELECT key, 1 + (SELECT count(*) FROM revisions WHERE session = key), 100, 'appeal', 'admin', 0, NULL FROM sessions`

func TestAPlantedDecisionIsNeverSealed(t *testing.T) {
	t.Parallel()
	car := newArchive(t)
	centre, d := centreOf(t, car), driven(t, car, scored)
	Must(centre.Receive(t.Context(), d))
	tamper(t, car, plant)
	tamper(t, centre, plant+"; UPDATE sessions SET unsettled = 1")
	for _, a := range []*archive.Archive{car, centre} {
		_, settleErr := a.Settle(t.Context(), d.Session.ID)
		_, voidErr := a.Revise(t.Context(), d.Session.ID, exam.Revision{Reason: "edited"})
		Contains(t, fmt.Sprint(settleErr), "no command has made")
		Contains(t, fmt.Sprint(voidErr), "no command has made")
		Equal(t, "files", exported(a), pairs(day+stem+"90"))
		Equal(t, "check", check(t, a, d.Session.ID), "differs [score]")
	}
}

func TestAnEditOfTheDatabaseIsFoundAndNamed(t *testing.T) {
	t.Parallel()
	composed := Epochs(Receiver(sim.Config{Dialect: "nmea"}), 0, 10)
	for name, c := range map[string]struct{ edit, sealed, waiting string }{
		"nothing":              {"SELECT 1", "matches", "signed"},
		"a point's line":       {"UPDATE points SET line = (SELECT line FROM points WHERE seq = 1 LIMIT 1) WHERE seq = 2", "differs [points]", "differs [points]"},
		"a line's digit":       {"UPDATE points SET line = replace(line, '$KSXT,2', '$KSXT,1') WHERE seq = 2", "differs [points]", "differs [points]"},
		"a point's column":     {"UPDATE points SET latitude = latitude + 1e-6 WHERE seq = 2", "differs [points]", "differs [points]"},
		"a point's exact head": {`UPDATE points SET unrounded = '{"heading": 1.5}' WHERE seq = 2`, "differs [points]", "differs [points]"},
		"a point is deleted":   {"DELETE FROM points WHERE seq = 9", "differs [points]", "differs [points]"},
		"the score in the row": {"UPDATE sessions SET score = 100, state = 'scored'", "differs [score]", "differs [score]"},
		"the score in both":    {"UPDATE sessions SET score = 100 WHERE score; UPDATE revisions SET score = 100", "differs [score]", "signed"},
		"a planted correction": {plant, "differs [score]", "differs [score]"},
		"the seal is deleted":  {"DELETE FROM seals", "differs [score]", "signed"},
		"who scored":           {"UPDATE revisions SET actor = 'another'", "differs [score]", "signed"},
		"a deduction":          {"UPDATE marks SET deduction = 0", "differs [marks]", "differs [marks]"},
		"a mark is deleted":    {"DELETE FROM marks", "differs [marks]", "differs [marks]"},
		"a mark is added":      {"INSERT INTO marks SELECT session, 1, at_ms, kind, code, label, 5 FROM marks", "differs [marks]", "signed"},
		"the name":             {"UPDATE sessions SET name = 'another'", "differs [session]", "differs [stop]"},
		"the distance":         {"UPDATE summaries SET report = json_set(report, '$.distance_m', 640)", "differs [report]", "differs [stop]"},
		"the verdict in lists": {"UPDATE sessions SET complete = NOT complete", "differs [report]", "differs [report]"},
		"the summary is gone":  {"DELETE FROM summaries", "differs [report]", "differs [report]"},
		"the seal":             {"UPDATE seals SET file = x'00'", "differs [seal]", "signed"},
		"the raw bytes":        {"DELETE FROM raw_blocks", "unreadable", "unreadable"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			sealed, waiting := storedWithMark(t, a, composed, new(90)), storedWithMark(t, a, composed, nil)
			tamper(t, a, c.edit)
			Equal(t, "with a seal", check(t, a, sealed.ID), c.sealed)
			Equal(t, "an alarm names it", len(a.Alarms()) == 1 && a.Alarms()[0].Session == sealed.ID.String(), c.sealed != "matches")
			Equal(t, "with no score", check(t, a, waiting.ID), c.waiting)
		})
	}
}

func storedWithMark(t *testing.T, a *archive.Archive, raw []byte, score *int) exam.Session {
	s := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: raw, Marks: []exam.Mark{deduction}, StoppedAt: Start, Score: score}))
	return Must(a.Settle(t.Context(), s.ID))
}

func TestNoHonestDialectLooksEdited(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for _, dialect := range sim.Dialects() {
		s := storedWithMark(t, a, Epochs(Receiver(sim.Config{Dialect: dialect}, "no-fix@1s+1s", "float@3s+1s"), 0, 30), nil)
		Equal(t, dialect, check(t, a, s.ID), "signed")
	}
}

func TestAnEditBeforeADecisionIsNeverSealedAsGood(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		score *int
		edit  string
	}{
		"the rate, before the score":       {nil, "UPDATE summaries SET report = json_set(report, '$.rate_hz', 20)"},
		"a deduction, before the score":    {nil, "UPDATE marks SET deduction = 0"},
		"a mark, before the correction":    {new(90), "INSERT INTO marks SELECT session, 1, at_ms, kind, code, label, 5 FROM marks"},
		"the score, before its correction": {new(90), "UPDATE revisions SET score = 95"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			s := storedWithMark(t, a, scored.Stream(), c.score)
			tamper(t, a, c.edit)
			revise(t, a, s.ID, new(100))
			Contains(t, fmt.Sprint(problems(a.Data.Exports())), "unconfirmed")
			Equal(t, "alarms", rig.AlarmKinds(a), "exam_damaged")
		})
	}
}

func TestAnAlarmSaysThatItsExamIsMendedAndThenComesAgain(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	id := rig.Settled(t, a, scored).ID
	tamper(t, a, "UPDATE sessions SET score = 100")
	check(t, a, id)
	tamper(t, a, "UPDATE sessions SET score = 90")
	check(t, a, id)
	Contains(t, a.Alarms()[0].Message, "since been mended")
	OK(t, a.SeeAlarms(t.Context(), a.Alarms()[0].ID, exam.AuditEntry{}))

	tamper(t, a, "UPDATE sessions SET score = 100")
	check(t, a, id)
	Equal(t, "alarms after the same edit", rig.AlarmKinds(a), "exam_damaged")
}

func TestALostListOfCarsIsNotBuriedUnderItsExams(t *testing.T) {
	t.Parallel()
	inCar, keys := newArchive(t), map[string][]string{}
	keys["01"] = inCar.OwnKeys()
	a := rig.Archive(t, archive.Config{CarKeys: func() (map[string][]string, error) { return keys, nil }})
	id := rig.Settled(t, inCar, scored).ID
	Must(a.Receive(t.Context(), deliveryOf(t, inCar, id)))
	a = rig.Restart(t, a, func() { put(t, a.Data.Vehicles(), "{}") })
	a = rig.Restart(t, a, func() { remove(t, a.Data.Vehicles()); clear(keys) })
	Equal(t, "check", check(t, a, id), "differs [seal]")
	Equal(t, "alarms", rig.AlarmKinds(a), "file_lost")
}
