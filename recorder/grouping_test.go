package recorder_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestFastEpochsShareACommitAndSlowOnesDoNotWait(t *testing.T) {
	for hz, perCommit := range map[int]int{5: 1, 10: 2, 20: 4, 50: 9} {
		t.Run(fmt.Sprint(hz, "Hz"), func(t *testing.T) {
			withRig(t, sim.Config{RateHz: hz}, func(r *rig) {
				r.start()
				r.play(0, hz)
				before := r.disk.commits.Load()
				for n := hz; n < hz+10*perCommit; n++ {
					r.send(r.receiver.AppendEpoch(nil, n))
					Equal(r, "fewer wait than share a commit", n+1-r.stored().Points < perCommit, true)
					time.Sleep(r.step)
				}
				Equal(r, "commits", r.disk.commits.Load()-before, 10)
			})
		})
	}
}

func TestEveryEpochIsOnDiskWithin200msAndOnlyThenCounted(t *testing.T) {
	for _, c := range []struct {
		dialect    string
		hz         int
		commitTime time.Duration
	}{{"ksxt", 20, 0}, {"ksxt", 20, 40 * time.Millisecond}, {"ksxt", 10, 80 * time.Millisecond}, {"ksxt", 5, 0}, {"gga-hdt", 20, 10 * time.Millisecond}, {"nmea", 5, 0}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			withRig(t, sim.Config{Dialect: c.dialect, RateHz: c.hz}, func(r *rig) {
				r.disk.commitTime.Store(int64(c.commitTime))
				r.start()
				random := rand.New(rand.NewPCG(1, uint64(c.hz)))
				var sentAt []time.Time
				for n := range 100 {
					r.send(r.receiver.AppendEpoch(nil, n))
					sentAt = append(sentAt, time.Now())
					pause := r.step/2 + time.Duration(random.Int64N(int64(r.step)))
					if n%17 == 16 {
						pause = 400 * time.Millisecond // the epoch that was waited for does not come
					}
					for until := time.Now().Add(pause); time.Now().Before(until); {
						time.Sleep(5 * time.Millisecond)
						stored := r.stored().Points
						Equal(r, "no more are counted than stored", r.Status().Session.Points <= stored, true)
						if stored <= n && time.Since(sentAt[stored]) >= 200*time.Millisecond {
							r.Fatalf("epoch %d is not on disk after %v", stored, time.Since(sentAt[stored]))
						}
					}
				}
			})
		})
	}
}

// With no pause to end an epoch, the assembler still holds some when a commit is due.
func TestEpochsOfABusyLineAreOnDiskWithin200ms(t *testing.T) {
	for _, c := range []struct{ hz, pieces int }{{50, 1}, {50, 2}, {25, 4}, {20, 5}, {20, 10}, {10, 10}, {5, 20}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			withRig(t, sim.Config{Dialect: "gga-hdt", RateHz: c.hz}, func(r *rig) {
				r.start()
				random := rand.New(rand.NewPCG(2, uint64(c.hz)))
				var wholeAt []time.Time
				for n := range 100 {
					epoch := r.receiver.AppendEpoch(nil, n)
					for i := range c.pieces {
						r.send(epoch[len(epoch)*i/c.pieces : len(epoch)*(i+1)/c.pieces])
						if i == c.pieces-1 {
							wholeAt = append(wholeAt, time.Now())
						}
						time.Sleep(r.step/time.Duration(c.pieces) - time.Duration(random.IntN(2000))*time.Microsecond)
						if counted := r.Status().Session.Points; counted < len(wholeAt) && time.Since(wholeAt[counted]) > 200*time.Millisecond {
							r.Fatalf("epoch %d is not on disk after %v", counted, time.Since(wholeAt[counted]))
						}
					}
				}
			})
		})
	}
}
