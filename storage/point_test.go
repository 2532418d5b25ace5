package storage_test

import (
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestAPointIsReadBackAsItWasStored(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	for _, dialect := range []string{"ksxt", "ksxt-terminal", "gga-hdt", "hpd", "logs", "rmc"} {
		t.Run(dialect, func(t *testing.T) {
			points := Assemble(Epochs(Receiver(sim.Config{Dialect: dialect}, "no-fix@1s+400ms", "float@2s+400ms"), 0, 15))
			points[1].Unverified, points[2].DateAssumed = true, true
			s := create(t, db, First, Start)
			Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: points}))
			count := 0
			OK(t, db.Track(t.Context(), s.ID)(func(p *exam.Point) error {
				want := points[count]
				Equal(t, "position", p.Position, want.Position)
				Equal(t, "attitude", p.Attitude, want.Attitude)
				Equal(t, "flags", []bool{p.Composed, p.Unverified, p.DateAssumed}, []bool{want.Composed, want.Unverified, want.DateAssumed})
				Equal(t, "line", p.Line, string(want.AppendLine(nil)))
				count++
				return nil
			}))
			Equal(t, "count", count, len(points))
		})
	}
}

func TestALateSentenceReplacesItsPoint(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := create(t, db, First, Start)
	whole := Assemble(Epochs(Receiver(sim.Config{Dialect: "gga-hdt"}), 0, 3))
	early := slices.Clone(whole)
	early[2].Heading = nmea.Optional[float64]{}
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: early}))
	Equal(t, "points", Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: whole[2:]})), 3)
	var last string
	OK(t, db.Lines(t.Context(), s.ID)(func(p *exam.Point) error {
		last = p.Line
		return nil
	}))
	Equal(t, "the last line", last, string(whole[2].AppendLine(nil)))
}

func TestAMissedRolloverIsKeptBesideAnUnchangedLine(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := create(t, db, First, Start)
	line := strings.TrimSpace(string(Receiver(sim.Config{Start: Start.AddDate(0, 0, -2*1024*7)}).AppendEpoch(nil, 0)))
	point := exam.Point{Line: line, Rollovers: 2}
	OK(t, point.ParseLine())
	Equal(t, "time", point.Time.Value.UTC, Start)
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: []exam.Point{point}}))
	var stored []exam.Point
	OK(t, db.Track(t.Context(), s.ID)(func(p *exam.Point) error {
		stored = append(stored, *p)
		return nil
	}))
	Equal(t, "points", stored, []exam.Point{point})
}

func TestATrackMayTurnFromReceivedToComposedOnAnyPage(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	received := Assemble(Epochs(Receiver(sim.Config{}), 0, 1200))
	composed := Assemble(Epochs(Receiver(sim.Config{Dialect: "gga-hdt"}), 0, 1200))
	for _, turn := range []int{1, 999, 1000, 1100} {
		points := slices.Concat(received[:turn], composed[turn:turn+50], received[turn+50:])
		s := create(t, db, First, Start)
		Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: points, StoppedAt: Start}))
		count := 0
		OK(t, db.Track(t.Context(), s.ID)(func(p *exam.Point) error {
			Equal(t, "point", []any{p.Index, p.Position, p.Composed}, []any{count, points[count].Position, points[count].Composed})
			count++
			return nil
		}))
		Equal(t, "count", count, len(points))
	}
}

func TestAnOutlineDoesNotLendAPointTheTimeOfTheOneBefore(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	points := Assemble(Epochs(Receiver(sim.Config{}), 0, 3))
	points[1].Solution = nmea.Solution{}
	s := create(t, db, First, Start)
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: points}))
	var timed []bool
	OK(t, db.ForReview().Outline(t.Context(), s.ID)(func(p *exam.Point) error {
		timed = append(timed, p.Time.Valid)
		return nil
	}))
	Equal(t, "timed", timed, []bool{true, false, true})
}
