//go:build linux

package recorder_test

import (
	"context"
	"log/slog"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/creack/pty"

	"examtrack/exam"
	"examtrack/internal/receiver"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
	"examtrack/storage"
)

type timedStore struct {
	*storage.DB
	committed chan time.Time
}

func (s timedStore) Append(ctx context.Context, b *exam.Batch) (int, error) {
	points, err := s.DB.Append(ctx, b)
	if len(b.Points) > 0 {
		s.committed <- time.Now()
	}
	return points, err
}

// From the write of an epoch to a pty until its commit returns, at 20 Hz.
func BenchmarkLastByteToDisk(b *testing.B) {
	for _, dialect := range []string{"ksxt", "gga-hdt"} {
		b.Run(dialect, func(b *testing.B) {
			master, slave, err := pty.Open()
			OK(b, err)
			defer master.Close()
			defer slave.Close()
			store := timedStore{Must(storage.Open(b.Context(), filepath.Join(b.TempDir(), "test.db"))), make(chan time.Time, 1)}
			defer store.Close()
			r := Must(recorder.New(b.Context(), recorder.Config{
				Source: receiver.NewSerial(slave.Name(), receiver.Options{Baud: 115200}), Store: store, Vehicle: "01", Logger: slog.New(slog.DiscardHandler),
			}))
			go func() { _ = r.Run(b.Context()) }()
			Eventually(b, "the port is open", func() bool { return r.Status().Receiver.Connected })
			_, _, err = r.Start(b.Context(), First, "", "")
			OK(b, err)

			receiver, tick := Receiver(sim.Config{Dialect: dialect, RateHz: 20}), time.Tick(50*time.Millisecond)
			var delays []time.Duration
			for n := 0; b.Loop(); n++ {
				epoch := receiver.AppendEpoch(nil, n)
				<-tick
				sent := time.Now()
				Must(master.Write(epoch))
				delays = append(delays, (<-store.committed).Sub(sent))
			}
			slices.Sort(delays)
			b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "ms-p99")
		})
	}
}
