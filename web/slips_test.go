package web

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

const (
	starting = "POST " + api + "/sessions"
	slip     = `{"reason": "999999199001010016 is not here"}`
)

func inCarAndAtCentre(t *testing.T, test func(*testing.T, *fixture)) {
	t.Parallel()
	t.Run("in a car", func(t *testing.T) { test(t, inCar(t)) })
	t.Run("at a centre", func(t *testing.T) { test(t, atCentre(t)) })
}

func startOf(c exam.Candidate, vehicle, since string) string {
	return string(Must(json.Marshal(startBody{c, vehicle, since})))
}

func timeOfEpoch(n int) string { return Receiver(sim.Config{}).State(n).Time.Format(time.RFC3339Nano) }

func (f *fixture) actions(t *testing.T) string {
	entries, _, err := f.db.AuditLog(t.Context(), 0)
	OK(t, err)
	var all []string
	for _, e := range entries {
		all = append(all, strings.TrimSpace(e.Actor+" "+e.Action+" "+e.Detail))
	}
	return strings.Join(all, "\n")
}

func TestACancelledExamKeepsItsTrackAndUsesNoAttempt(t *testing.T) {
	inCarAndAtCentre(t, func(t *testing.T, f *fixture) {
		s := f.newExam(t, exam.Recording)
		cancel := "POST " + pathOf(s) + "/cancel"
		f.send(t, cancel, `{"reason": " "}`, asOperator).is(t, "400 required reason")
		Equal(t, "it still runs", f.car.Status().Session != nil, true)

		cancelled := f.send(t, cancel, slip, asOperator).is(t, "200")
		Equal(t, "state", decode[exam.Session](t, cancelled).State, exam.Void)
		Equal(t, "a second cancel", f.send(t, cancel, slip, asOperator).is(t, "200"), cancelled)
		Equal(t, "lines", strings.Count(f.get(t, pathOf(s)+"/track.txt", asAuditor).is(t, "200"), "\n"), 10)
		Equal(t, "entries", strings.Count(f.actions(t), "operator cancel 9999**********0016 is not here"), 1)
		f.send(t, "PUT "+pathOf(s)+"/candidate", startOf(Second, "", ""), asOperator).is(t, "409 void")

		scored := f.newExam(t, exam.Scored)
		Equal(t, "attempt", scored.Attempt, 1)
		f.send(t, "POST "+pathOf(scored)+"/cancel", slip, asAdmin).is(t, "409 has_score")
		f.send(t, "PUT "+pathOf(scored)+"/candidate", startOf(Second, "", ""), asAdmin).is(t, "409 has_score")
	})
}

func TestAnExamIsMovedWhileItRunsOrAfterwards(t *testing.T) {
	inCarAndAtCentre(t, func(t *testing.T, f *fixture) {
		for i, state := range []exam.State{exam.Recording, exam.Stopped} {
			s := f.newExam(t, state)
			for range 2 {
				moved := decode[exam.Session](t, f.send(t, "PUT "+pathOf(s)+"/candidate", startOf(Second, "01", ""), asOperator).is(t, "200"))
				Equal(t, "candidate, attempt and state", fmt.Sprint(moved.Candidate, moved.Attempt, moved.State), fmt.Sprint(Second, i+1, state))
			}
			stopped := decode[exam.Session](t, f.send(t, "POST "+pathOf(s)+"/stop", `{"score": 90}`, asOperator).is(t, "200"))
			Equal(t, "file", stopped.FileName, Second.CandidateID+"-"+Second.Serial+"-01-90.txt")
			Equal(t, "moves in the seal", strings.Count(f.get(t, pathOf(s)+"/track.seal", asAuditor).is(t, "200"), "candidate_changed"), 1)
			Equal(t, "seal", f.get(t, pathOf(s), asAuditor).Header().Get("Examtrack-Seal"), string(archive.Matches))
			Equal(t, "entries", strings.Count(f.actions(t), "operator move 9999**********0016"), i+1)
		}
	})
}

func TestACancelledDriveIsClaimedAgainAndIsNoReplay(t *testing.T) {
	inCarAndAtCentre(t, func(t *testing.T, f *fixture) {
		receiver := Receiver(sim.Config{})
		f.car.Send(Epochs(receiver, 0, 10))
		wrong := decode[exam.Session](t, f.send(t, starting, startFirst, asOperator).is(t, "201"))
		sent := time.Now()
		f.car.Send(Epochs(receiver, 10, 150))
		f.send(t, "POST "+pathOf(wrong)+"/stop", "", asOperator).is(t, "200")
		f.send(t, starting, startOf(Second, "01", timeOfEpoch(5)), asOperator).is(t, "400 since_taken since")
		f.send(t, "POST "+pathOf(wrong)+"/cancel", slip, asOperator).is(t, "200")
		f.send(t, starting, startOf(Second, "01", timeOfEpoch(-50)), asOperator).is(t, "400 since_gone since")
		f.send(t, starting, startOf(Second, "01", "09:30"), asOperator).is(t, "400 since_format since")

		s := decode[exam.Session](t, f.send(t, starting, startOf(Second, "01", timeOfEpoch(5)), asOperator).is(t, "201"))
		f.send(t, "POST "+pathOf(s)+"/stop", `{"score": 90}`, asOperator).is(t, "200")
		Equal(t, "file", f.get(t, pathOf(s)+"/track.txt", asAuditor).is(t, "200"), string(Epochs(receiver, 5, 150)))
		report := decode[exam.Report](t, f.get(t, pathOf(s)+"/report", asAuditor).is(t, "200"))
		lacks(t, Kinds(report), "replayed_track")
		// The last fix is 28.8 s after the start, and satellite time has run on from it for as long as this test took.
		late := report.FindingsOf(exam.LateStart)[0].DurationS
		if most := 28.8 + time.Since(sent).Seconds(); late < 28.8 || late > most {
			t.Fatalf("the start was %g s late, want 28.8 to %g", late, most)
		}
		Contains(t, f.actions(t), "operator late_start ")
	})
}

func TestAnExamThatWasStoppedTooEarlyGoesOnWithItsMarks(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.car.Send(f.nextStream())
	early := f.newExam(t, exam.Recording)
	f.send(t, "POST "+pathOf(early)+"/marks", `{"kind": "deduction", "deduction": 10}`, asOperator).is(t, "201")
	f.send(t, "POST "+pathOf(early)+"/cancel", slip, asOperator).is(t, "200")
	since := f.car.Status().Cancelled.Since.Format(time.RFC3339Nano)
	again := decode[exam.Session](t, f.send(t, starting, startOf(First, "", since), asOperator).is(t, "201"))
	Equal(t, "marks", f.get(t, pathOf(again)+"/marks", asAuditor).is(t, "200"), f.get(t, pathOf(early)+"/marks", asAuditor).is(t, "200"))
}

func TestACancelGivesItsAttemptToTheExamThatIsRunning(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	falseStart, running := f.newExam(t, exam.Stopped), f.newExam(t, exam.Recording)
	f.send(t, "POST "+pathOf(falseStart)+"/cancel", slip, asOperator).is(t, "200")
	Equal(t, "attempt", decode[exam.Session](t, f.send(t, "POST "+pathOf(running)+"/stop", "", asOperator).is(t, "200")).Attempt, 1)
	lacks(t, f.get(t, pathOf(running)+"/report", asAuditor).is(t, "200"), "candidate_changed")
}

func TestACancelGivesItsAttemptToTheExamThatIsRunningInAnotherCar(t *testing.T) {
	t.Parallel()
	f := atCentre(t)
	second, _ := f.link(t, "02")
	Eventually(t, "the second car is linked", func() bool { return second.Status().Centre.Connected })
	f.send(t, "POST "+api+"/roster", "candidate_id,serial\n"+First.CandidateID+","+First.Serial, asOperator).is(t, "200")
	brokenDown := f.newExam(t, exam.Stopped)
	running, _, err := second.Start(t.Context(), First, "", "li")
	OK(t, err)
	Equal(t, "attempt", running.Attempt, 2)
	f.send(t, "POST "+pathOf(brokenDown)+"/cancel", slip, asOperator).is(t, "200")
	Eventually(t, "it is the first attempt", func() bool { return second.Status().Session.Attempt == 1 })
}

func TestAScoreIsSealedOnlyForTheCandidateWhoWasShown(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	s := f.newExam(t, exam.Stopped)
	shown := func(c exam.Candidate) string {
		return fmt.Sprintf(`{"score": 85, "candidate_id": %q, "serial": %q}`, c.CandidateID, c.Serial)
	}
	f.send(t, "PUT "+pathOf(s)+"/candidate", startOf(Second, "", ""), asOperator).is(t, "200")
	f.send(t, "PUT "+pathOf(s)+"/score", shown(First), asKiosk).is(t, "409 moved")
	f.send(t, "PUT "+pathOf(s)+"/score", shown(Second), asKiosk).is(t, "200")
}

func TestAnIDIsNoSerialNumber(t *testing.T) {
	t.Parallel()
	twice := exam.Candidate{CandidateID: First.CandidateID, Serial: First.CandidateID + " "}
	inCar(t).send(t, starting, startOf(twice, "", ""), asKiosk).is(t, "400 serial_is_id serial")
}

func TestEveryExamThatWaitsForAScoreIsInTheWorklist(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for range 55 {
		rig.Stored(t, f.Archive, rig.Exam{Epochs: 1})
	}
	Equal(t, "exams", len(decode[worklist](t, f.get(t, api+"/worklist", asKiosk).is(t, "200")).Unscored), 55)
}

func TestOneCandidateIsInOneCarAndAttemptsCountAcrossCars(t *testing.T) {
	t.Parallel()
	f := atCentre(t)
	second, unlink := f.link(t, "02")
	Eventually(t, "the second car is linked", func() bool { return second.Status().Centre.Connected })
	f.send(t, "POST "+api+"/roster", "candidate_id,serial\n"+First.CandidateID+","+First.Serial, asOperator).is(t, "200")
	shows := func(want string) {
		Eventually(t, "the other car's roster shows "+want, func() bool {
			roster := Must(second.Archive.DB.Roster(t.Context(), rig.China))
			return len(roster) == 1 && fmt.Sprint(roster[0].State, " ", roster[0].Attempt, " ", roster[0].Vehicle) == want
		})
	}

	s := f.newExam(t, exam.Recording)
	f.send(t, starting, startOf(First, "01", ""), asOperator).is(t, "200") // which must not hold the candidate past the stop
	f.send(t, starting, startOf(First, "02", ""), asOperator).is(t, "409 driving_elsewhere")
	_, _, err := second.Start(t.Context(), First, "", "li")
	Equal(t, "a start in the other car itself", exam.CodeOf(err), exam.Conflict)
	shows("recording 1 01")

	Must(f.car.Stop(t.Context(), s.ID, new(60), "li"))
	retake, _, err := second.Start(t.Context(), First, "", "li")
	OK(t, err)
	Equal(t, "the retake, at once", retake.Attempt, 2)
	Must(second.Cancel(t.Context(), retake.ID, "a slip", "li"))
	Eventually(t, "the centre hears of the cancel", func() bool {
		heard, _ := f.hub.Session(t.Context(), retake.ID) // it may not have heard of the start either
		return heard.IsCancelled()
	})
	Equal(t, "the retake after a cancel", f.newExam(t, exam.Recording).Attempt, 2)
	shows("recording 2 01")

	unlink()
	offline, _, err := second.Start(t.Context(), First, "", "li")
	OK(t, err)
	Equal(t, "an offline car's attempt", offline.Attempt, 3)
}
