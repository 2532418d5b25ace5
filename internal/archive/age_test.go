package archive_test

import (
	"context"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/clock"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/recorder"
)

const oneDay = 24 * time.Hour

var longAgo = Start.AddDate(-3, 0, 0)

// keeper is an archive whose retention runs, by one clock that the test moves.
type keeper struct {
	*archive.Archive
	t      *testing.T
	clock  *Clock
	unsure atomic.Bool
	looks  atomic.Int32
	stop   func()
}

func newKeeper(t *testing.T) *keeper {
	t.Parallel()
	k := &keeper{t: t}
	k.open(datadir.Dir(QuickDir(t)), Start)
	return k
}

func (k *keeper) open(data datadir.Dir, now time.Time) {
	k.clock = NewClock(now)
	k.Archive = rig.ArchiveIn(k.t, data, archive.Config{Intervals: brisk, Clock: k.clock})
}

func (k *keeper) retain(period time.Duration) {
	k.stop = rig.Run(k.t, func(ctx context.Context) {
		k.Retain(ctx, period, func() (clock.Reading, bool) {
			k.looks.Add(1)
			return clock.Reading{Time: k.clock.Now()}, !k.unsure.Load()
		})
	})
	k.settle()
}

func (k *keeper) restartAt(now time.Time) {
	k.stop()
	k.open(k.Data, now)
	k.retain(period)
}

// settle waits for enough looks at the clock to remove all that a test has.
func (k *keeper) settle() {
	before := k.looks.Load()
	Eventually(k.t, "retention has looked at the clock", func() bool { return k.looks.Load() >= before+4 })
}

func (k *keeper) pass(d time.Duration) {
	k.clock.Pass(d)
	k.settle()
}

func (k *keeper) holds(exams int, warnings string) {
	k.t.Helper()
	k.settle()
	var n recorder.Notices
	k.Health(&n)
	var kinds []string
	for _, warning := range n.Warnings {
		kinds = append(kinds, warning.Kind)
	}
	Equal(k.t, "exams", len(stored(k.t, k.Archive)), exams)
	Equal(k.t, "warnings", strings.Join(kinds, " "), warnings)
}

func (k *keeper) importFrom(start time.Time) {
	foreign := archive.Foreign{FileName: stem + "90.txt", Open: archive.InMemory(rig.Exam{Start: start}.Stream())}
	_, _, err := k.Import(k.t.Context(), foreign, "tester")
	OK(k.t, err)
}

func TestAMisdatedExamIsKeptUntilItHasAlsoBeenHeldThatLong(t *testing.T) {
	k := newKeeper(t)
	k.retain(period)
	for range 6 { // more than go at once
		rig.Settled(t, k.Archive, rig.Exam{Start: longAgo})
	}
	k.pass(time.Minute)
	k.pass(period - time.Second)
	k.holds(6, "")
	k.pass(time.Second)
	k.holds(0, "")
}

func TestAnExamThatWasHeldLongIsKeptUntilItsDateIsOldToo(t *testing.T) {
	k := newKeeper(t)
	rig.Settled(t, k.Archive, rig.Exam{Start: Start.Add(10 * oneDay)})
	k.retain(period)
	k.pass(period + 10*oneDay)
	k.holds(1, "")
	k.pass(time.Second)
	k.holds(0, "")
}

func TestTheTimeHeldGoesOnAcrossBreaksAndWhileRetentionIsOff(t *testing.T) {
	k := newKeeper(t)
	k.retain(0)
	rig.Settled(t, k.Archive, rig.Exam{Start: longAgo})
	k.pass(time.Minute)
	k.pass(period - 3*oneDay)
	k.restartAt(k.clock.Now().Add(2 * oneDay))
	k.holds(1, "")
	k.restartAt(k.clock.Now().Add(oneDay))
	k.holds(0, "")
}

func TestImportsAndExamsOfAnEarlierReleaseGoByTheirDate(t *testing.T) {
	k := newKeeper(t)
	rig.Settled(t, k.Archive, rig.Exam{Candidate: Second, Start: longAgo})
	tamper(t, k.Archive, "DELETE FROM holdings")
	k.importFrom(longAgo)
	k.importFrom(Start)
	k.retain(period)
	k.holds(1, "")
}

func TestAfterAJumpRetentionWaitsForAnAdmin(t *testing.T) {
	later := Start.AddDate(10, 0, 0)
	for name, jump := range map[string]func(*keeper){
		"while it runs":     func(k *keeper) { k.clock.Set(later) },
		"between two runs":  func(k *keeper) { k.restartAt(later) },
		"and then restarts": func(k *keeper) { k.clock.Set(later); k.settle(); k.restartAt(later) },
		"before the first run that counts": func(k *keeper) {
			k.stop()
			tamper(k.t, k.Archive, "DELETE FROM age")
			for _, path := range []string{k.Data.Exports(), k.Data.Key()} {
				OK(k.t, os.Chtimes(path, Start, Start))
			}
			k.restartAt(later)
		},
	} {
		t.Run(name, func(t *testing.T) {
			k := newKeeper(t)
			k.retain(period)
			k.importFrom(Start)
			recorded := rig.Settled(t, k.Archive, rig.Exam{Candidate: Second})
			jump(k)
			k.holds(2, "retention_waits")

			Equal(t, "confirming another time", exam.CodeOf(k.ConfirmClock(t.Context(), Start, "ann")), exam.Conflict)
			OK(t, k.ConfirmClock(t.Context(), later, "ann"))
			k.holds(1, "")
			Equal(t, "kept, for the jump is no time held", stored(t, k.Archive)[0].ID, recorded.ID)
			Equal(t, "who confirmed", newestAudit(t, k.Archive, "clock").Actor, "ann")
			Equal(t, "confirming again", exam.CodeOf(k.ConfirmClock(t.Context(), later, "ann")), exam.Conflict)
		})
	}
}

func TestAClockThatIsPutRightNeedsNoAdmin(t *testing.T) {
	k := newKeeper(t)
	k.retain(period)
	k.clock.Set(longAgo)
	k.holds(0, "retention_waits")
	k.importFrom(longAgo)
	k.clock.Set(Start)
	k.holds(0, "")
}

func TestAJumpIsNoWarningWhileRetentionIsOff(t *testing.T) {
	k := newKeeper(t)
	k.importFrom(longAgo)
	k.retain(0)
	k.clock.Set(Start.AddDate(10, 0, 0))
	k.holds(1, "")
}

func TestWithNoSureDateNothingGoesAndTheStatusSaysSo(t *testing.T) {
	k := newKeeper(t)
	k.importFrom(longAgo)
	k.unsure.Store(true)
	k.retain(period)
	k.holds(1, "")
	k.pass(2 * time.Hour)
	k.holds(1, "retention_undated")
	k.unsure.Store(false)
	k.holds(0, "")
}
