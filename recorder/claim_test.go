package recorder_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

func (r *rig) timeOf(epoch int) time.Time { return r.receiver.State(epoch).Time }

func (r *rig) startSince(since time.Time) error {
	s, _, err := r.StartWith(r.Context(), recorder.Opening{Candidate: First, Actor: "tester", Since: since})
	if err == nil {
		r.session = s
	}
	return err
}

func refusal(err error) string {
	if e, ok := errors.AsType[*exam.Error](err); ok {
		return e.Field + " " + e.Reason
	}
	return fmt.Sprint(err)
}

// playCut is play with each epoch in pieces, as a serial port gives them.
func (r *rig) playCut(random *rand.Rand, from, to int) {
	for n := from; n < to; n++ {
		for _, piece := range Cut(random, r.receiver.AppendEpoch(nil, n), 200) {
			r.send(piece)
		}
		time.Sleep(r.step)
	}
}

func withoutLateStart(findings []exam.Finding) []exam.Finding {
	return slices.DeleteFunc(findings, func(f exam.Finding) bool { return f.Kind == exam.LateStart })
}

// The timely exam is cancelled and then started again in the past, so both are made of the very same arrivals.
func TestAStartInThePastGivesWhatATimelyStartGave(t *testing.T) {
	faults := []sim.Fault{
		{Kind: "damage", From: time.Second, For: time.Second}, // before the start
		{Kind: "gap", From: 6 * time.Second, For: 2 * time.Second},
		{Kind: "damage", From: 9 * time.Second, For: time.Second},
		{Kind: "no-fix", From: 11 * time.Second, For: time.Second},
		{Kind: "wrong-date", From: 13 * time.Second, For: 400 * time.Millisecond},
	}
	for i, dialect := range sim.Dialects() {
		t.Run(dialect, func(t *testing.T) {
			withRig(t, sim.Config{Dialect: dialect, Faults: faults}, func(r *rig) {
				random := rand.New(rand.NewPCG(uint64(i), 0))
				r.playCut(random, 0, 20)
				r.start()
				r.playCut(random, 20, 75)
				r.wire.plug(false)
				time.Sleep(5 * r.step)
				r.wire.plug(true)
				time.Sleep(5 * r.step)
				r.playCut(random, 85, 100)
				r.stop()
				file, raw, report, timely := r.file(), r.raw(), r.report(), r.stored()
				points := r.points()

				r.Release(timely)
				OK(r, r.startSince(r.timeOf(20)))
				r.stop()
				Equal(r, "file", string(r.file()), string(file))
				Equal(r, "raw bytes", string(r.raw()), string(raw))
				Equal(r, "points", r.points(), points)
				Equal(r, "start", r.stored().StartedAt, timely.StartedAt)
				late := r.report()
				Equal(r, "late starts", len(late.FindingsOf(exam.LateStart)), 1)
				Equal(r, "other findings", Kinds(exam.Report{Findings: withoutLateStart(late.Findings)}), Kinds(report))
			})
		})
	}
}

func (r *rig) points() (all []exam.Point) {
	OK(r, r.disk.Track(r.Context(), r.session.ID)(func(p *exam.Point) error {
		all = append(all, *p)
		return nil
	}))
	return all
}

func TestAStartInThePastGoesOnLiveAndSaysWhoAndHowFarBack(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.send(Epochs(r.receiver, 0, 100)) // in one piece, as after a stall
		r.play(100, 150)
		Equal(r, "what is on disk before anybody claims it", len(Must(r.disk.Sessions(r.Context(), exam.Filter{})).Sessions), 0)
		OK(r, r.startSince(r.timeOf(40).Add(-r.step/2)))
		Equal(r, "points that the status counts", r.Status().Session.Points, 110)
		r.play(150, 160)
		r.stop()
		want := Epochs(r.receiver, 40, 160)
		Equal(r, "file", string(r.file()), string(want))
		Equal(r, "raw bytes", string(r.raw()), string(want))
		late := r.report().FindingsOf(exam.LateStart)[0]
		Equal(r, "who and how far back", fmt.Sprint(late.Detail, " ", late.DurationS), "tester 22.1")
		Equal(r, "complete", r.report().Complete, true)
	})
}

func TestAStartInThePastLosesNoPointOfSentencesWithNoLineEnds(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 10)
		r.send(bytes.ReplaceAll(Epochs(r.receiver, 10, 40), []byte("\r\n"), nil))
		r.play(40, 50)
		OK(r, r.startSince(r.timeOf(10)))
		r.stop()
		Equal(r, "file", string(r.file()), string(Epochs(r.receiver, 10, 50)))
	})
}

func TestTheMarksOfAStartInThePastWaitOutAFullDisk(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 20)
		marks := []exam.Mark{{Kind: exam.Deduction, Deduction: 10, At: r.timeOf(8)}}
		_, _, err := r.StartWith(r.Context(), recorder.Opening{Candidate: First, Since: r.timeOf(5), Marks: []exam.Mark{{Kind: "note"}}})
		Equal(r, "a wrong mark", refusal(err), "kind mark_kind")

		r.disk.failing.Store(true)
		s, _, err := r.StartWith(r.Context(), recorder.Opening{Candidate: First, Since: r.timeOf(5), Marks: marks})
		OK(r, err)
		r.disk.failing.Store(false)
		OK(r, r.Stop(r.Context(), s.ID, nil, ""))
		Equal(r, "marks", Must(r.disk.Marks(r.Context(), s.ID)), marks)
	})
}

func TestAStartInThePastReportsThatThePointsBeganLater(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 10)
		time.Sleep(20 * r.step)
		r.play(30, 50)
		OK(r, r.startSince(r.timeOf(15)))
		r.stop()
		gap := r.report().FindingsOf(exam.Gap)[0]
		Equal(r, "gap", fmt.Sprint(gap.Detail, " ", gap.DurationS), "silent_start 3")
	})
}

func TestNoPointBelongsToTwoExamsThatCount(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 10)
		r.start()
		r.play(10, 30)
		r.stop()
		first := r.stored()
		r.play(30, 50)
		Equal(r, "a start before its stop", refusal(r.startSince(r.timeOf(29))), "since since_taken")
		OK(r, r.startSince(*first.StoppedAt))
		r.stop()
		Equal(r, "file", string(r.file()), string(Epochs(r.receiver, 30, 50)))

		r.Release(r.session)
		Equal(r, "a start in the first, once the second is cancelled", refusal(r.startSince(r.timeOf(29))), "since since_taken")
		OK(r, r.startSince(r.timeOf(35)))
	})
}

func TestOnlyTheLastHalfHourCanBeClaimed(t *testing.T) {
	const minute = 5 * 60
	for name, pause := range map[string]time.Duration{"in real time": 10 * time.Second, "from a log that is played fast": 0} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				Equal(r, "with no point yet", refusal(r.startSince(time.Now())), "since since_gone")
				for n := 0; n < 33*minute; n += 25 {
					time.Sleep(pause / 2)
					r.send(Epochs(r.receiver, n, n+25))
				}
				Equal(r, "32 minutes ago", refusal(r.startSince(r.timeOf(minute))), "since since_gone")
				Equal(r, "in a minute", refusal(r.startSince(r.timeOf(34*minute))), "since since_future")
				OK(r, r.startSince(r.timeOf(3*minute)))
				r.stop()
				Equal(r, "file", string(r.file()), string(Epochs(r.receiver, 3*minute, 33*minute)))
			})
		})
	}
}

func TestAStrayStampDoesNotMoveAStartInThePast(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		stray := func(at time.Time) []byte { return Receiver(sim.Config{Start: at}).AppendEpoch(nil, 0) }
		r.play(0, 20)
		r.send(stray(r.timeOf(70)))
		r.play(20, 30)
		r.send(stray(Start.AddDate(54, 0, 0)))
		r.play(30, 52)
		r.send(stray(Start.AddDate(-20, 0, 0)))
		r.play(52, 100)
		OK(r, r.startSince(r.timeOf(50)))
		r.stop()
		first, _, _ := strings.Cut(string(r.file()), "\n")
		Equal(r, "first line", first+"\n", string(Epochs(r.receiver, 50, 51)))
	})
}

func TestAStartInThePastKeepsToTheTimeLimit(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.config.TimeLimit = 4 * time.Second
		r.reboot(0)
		r.play(0, 50)
		OK(r, r.startSince(r.timeOf(10)))
		Equal(r, "state", r.stored().State, exam.Stopped)
		Equal(r, "findings", Kinds(r.report()), "late_start time_limit")
		Equal(r, "points", r.stored().Points, 20)
	})
}

func TestTheStatusSaysWhenTheCarMovedOffWithNoExam(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 2)
		Equal(r, "while it stands", r.Status().UnrecordedSince, nil)
		r.play(2, 60)
		since := *r.Status().UnrecordedSince
		OK(r, r.startSince(since))
		Equal(r, "during the exam", r.Status().UnrecordedSince, nil)
		r.stop()
		Equal(r, "the speed at the first point", r.points()[0].SpeedKMH.Value < 0.1, true)
		Equal(r, "after the exam", r.Status().UnrecordedSince, nil)

		r.Release(r.session)
		Equal(r, "once that is cancelled", r.Status().UnrecordedSince, nil)
	})
}

func TestACancelledDriveIsOfferedWholeOrNotAtAll(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		cancel := func() *recorder.CancelledDrive {
			r.stop()
			r.Release(r.session)
			return r.Status().Cancelled
		}
		r.play(0, 60)
		movedOff := *r.Status().UnrecordedSince
		r.start()
		r.play(60, 80)
		time.Sleep(900 * r.step) // a halt that would otherwise begin a new drive
		r.play(980, 1040)
		Equal(r, "one that was started late", cancel(), &recorder.CancelledDrive{Session: r.session.ID, CandidateID: First.CandidateID, StartedAt: r.timeOf(60), Since: movedOff})

		OK(r, r.startSince(movedOff))
		r.reboot(20 * r.step)
		r.play(1060, 1080)
		Equal(r, "what is held after a restart", *r.Status().HeldSince, r.timeOf(1060))
		Equal(r, "one that began before it", cancel(), nil)
	})
}

func TestACancelledDriveKeepsThePointsThatAreStampedBeforeItsStart(t *testing.T) {
	for _, behind := range []time.Duration{time.Millisecond, 1200 * time.Millisecond, 3 * time.Second} {
		t.Run(behind.String(), func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				time.Sleep(behind)
				r.start() // by the computer's clock, as the receiver has yet to speak
				r.play(0, 30)
				r.stop()
				r.Release(r.session)
				OK(r, r.startSince(r.Status().Cancelled.Since))
				r.play(30, 40)
				r.stop()
				Equal(r, "points", r.stored().Points, 40)
			})
		})
	}
}

func TestACancelledDriveIsNotOfferedWithSomebodyElses(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		driveAndCancel := func(c exam.Candidate, from int) *recorder.CancelledDrive {
			s, _, err := r.Start(r.Context(), c, "", "tester")
			OK(r, err)
			r.play(from, from+60)
			OK(r, r.Stop(r.Context(), s.ID, nil, ""))
			r.Release(s)
			return r.Status().Cancelled
		}
		r.play(0, 2)
		driveAndCancel(First, 2)
		r.play(62, 63)
		Equal(r, "after another's", driveAndCancel(Second, 63).Since, r.timeOf(63))
		again := driveAndCancel(Second, 123)
		Equal(r, "the last session", *r.Status().LastSession, again.Session)
		Equal(r, "after their own", again.Since.Before(r.timeOf(65)) && !again.Since.Before(r.timeOf(62)), true)
	})
}

func TestARunningSessionIsMovedWithItsTrack(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.disk.failing.Store(true)
		_, err := r.Move(r.Context(), r.session.ID, Second, 2, "tester")
		Equal(r, "while the disk fails", refusal(err), " unsaved")
		Equal(r, "the status", r.Status().Session.Candidate, Second)
		r.play(10, 20)
		r.disk.failing.Store(false)
		r.stop()
		Equal(r, "stored", fmt.Sprint(r.stored().Candidate, r.stored().Attempt), fmt.Sprint(Second, 2))
		Equal(r, "file", string(r.file()), string(Epochs(r.receiver, 0, 20)))
		Equal(r, "finding", r.report().FindingsOf(exam.CandidateChanged)[0].Message,
			"tester moved the session 9999**********0016 0260105000001 → 9999**********0028 0260105000002")
		Equal(r, "a session that has stopped is running", Must(r.Move(r.Context(), r.session.ID, First, 1, "")), false)
	})
}

func TestTheDriveThatClosesAnOldSessionCanBeClaimedWhole(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 20)
		r.reboot(time.Hour - 20*r.step)
		const hour = 5 * 3600
		r.play(hour, hour+30)
		Equal(r, "the old session", r.stored().State, exam.Stopped)
		OK(r, r.startSince(r.timeOf(hour)))
		r.stop()
		Equal(r, "file", string(r.file()), string(Epochs(r.receiver, hour, hour+30)))
	})
}
