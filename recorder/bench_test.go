//go:build linux

package recorder_test

import (
	"context"
	"fmt"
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
	committed chan time.Time // once for each point
}

func (s timedStore) Append(ctx context.Context, b *exam.Batch) (int, error) {
	points, err := s.DB.Append(ctx, b)
	for len(s.committed) < points {
		s.committed <- time.Now()
	}
	return points, err
}

// From the write of an epoch to a pty until its commit returns.
func BenchmarkLastByteToDisk(b *testing.B) {
	for _, config := range []sim.Config{{Dialect: "ksxt", RateHz: 5}, {Dialect: "gga-hdt", RateHz: 5}, {Dialect: "ksxt", RateHz: 20}, {Dialect: "gga-hdt", RateHz: 20}} {
		b.Run(fmt.Sprintf("%s-%dHz", config.Dialect, config.RateHz), func(b *testing.B) {
			master, slave, err := pty.Open()
			OK(b, err)
			defer master.Close()
			defer slave.Close()
			store := timedStore{Must(storage.Open(b.Context(), filepath.Join(b.TempDir(), "test.db"))), make(chan time.Time, 100_000)}
			defer store.Close()
			r := Must(recorder.New(b.Context(), recorder.Config{
				Source: receiver.NewSerial(slave.Name(), receiver.Options{Baud: 115200}), Store: store, Vehicle: "01", Logger: slog.New(slog.DiscardHandler),
			}))
			go func() { _ = r.Run(b.Context()) }()
			Eventually(b, "the port is open", func() bool { return r.Status().Receiver.Connected })
			_, _, err = r.Start(b.Context(), First, "", "")
			OK(b, err)

			receiver, tick := Receiver(config), time.Tick(time.Second/time.Duration(config.RateHz))
			var sentAt []time.Time
			for n := 0; b.Loop(); n++ {
				epoch := receiver.AppendEpoch(nil, n)
				<-tick
				sentAt = append(sentAt, time.Now())
				Must(master.Write(epoch))
			}
			Eventually(b, "all are stored", func() bool { return len(store.committed) == len(sentAt) })
			var delays []time.Duration
			for _, sent := range sentAt {
				delays = append(delays, (<-store.committed).Sub(sent))
			}
			slices.Sort(delays)
			b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "ms-p99")
			b.ReportMetric(slices.Max(delays).Seconds()*1000, "ms-worst")
		})
	}
}
