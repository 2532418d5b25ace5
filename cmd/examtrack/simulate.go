package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"examtrack/internal/receiver/sim"
)

type simulateOptions struct {
	sim.Config
	faults   []string
	duration time.Duration
	listen   string
	realtime bool
}

func simulateCommand() *cobra.Command {
	var o simulateOptions
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Write a seeded drive round an exam yard, as a receiver would send it",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context()) },
	}
	flags := cmd.Flags()
	flags.Uint64Var(&o.Seed, "seed", 1, "the same seed gives the same drive")
	flags.IntVar(&o.RateHz, "rate", 5, "epochs a second, from 5 to 50")
	flags.StringVar(&o.Dialect, "dialect", "ksxt", strings.Join(sim.Dialects(), ", "))
	flags.StringArrayVar(&o.faults, "fault", nil, "KIND@FROM+LENGTH, such as gap@10s+3s; kinds: "+strings.Join(sim.FaultKinds, ", "))
	parsedFlag(flags, &o.duration, "duration", "TIME", "", "how long to drive (default: one lap, or for ever in real time)", positiveDuration)
	parsedFlag(flags, &o.Start, "start", "TIME", "", "satellite time of the first epoch, in RFC 3339 (default: 2026-01-05T01:30:00Z, or now in real time)",
		func(text string) (time.Time, error) { return time.Parse(time.RFC3339, text) })
	flags.BoolVar(&o.realtime, "realtime", false, "send each epoch when it is due")
	flags.StringVar(&o.listen, "listen", "", "serve the drive in real time on this TCP address, such as 127.0.0.1:9000")
	return cmd
}

func (o *simulateOptions) run(ctx context.Context) error {
	for _, text := range o.faults {
		fault, err := sim.ParseFault(text)
		if err != nil {
			return usageError{err}
		}
		o.Faults = append(o.Faults, fault)
	}
	if o.listen == "" && !o.realtime {
		return o.write(os.Stdout)
	}

	live, err := sim.NewLive(o.Config)
	if err != nil {
		return usageError{err}
	}
	if o.duration > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.duration)
		defer cancel()
	}
	if o.listen == "" {
		err = live.Play(ctx, os.Stdout)
	} else {
		err = serveDrive(ctx, live, o.listen)
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return nil
	}
	return err
}

func (o *simulateOptions) write(w io.Writer) error {
	o.Start = cmp.Or(o.Start, time.Date(2026, time.January, 5, 1, 30, 0, 0, time.UTC))
	receiver, err := sim.New(o.Config)
	if err != nil {
		return usageError{err}
	}
	out := bufio.NewWriter(w)
	for n := range receiver.Epochs(cmp.Or(o.duration, receiver.Lap())) {
		if _, err := out.Write(receiver.AppendEpoch(out.AvailableBuffer(), n)); err != nil {
			return err
		}
	}
	return out.Flush()
}

func serveDrive(ctx context.Context, live *sim.Live, address string) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	fmt.Printf("tcp://%s\n", listener.Addr())
	return live.Serve(ctx, listener)
}
