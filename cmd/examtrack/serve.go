package main

import (
	"context"
	"errors"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/host/install"
	"examtrack/internal/receiver"
	"examtrack/internal/receiver/forward"
	"examtrack/recorder"
	"examtrack/web"
)

type serveOptions struct {
	hostOptions
	receiverOptions
	recorder    recorder.Config
	kiosk       bool
	forward     string
	corrections bool
	join        string
}

func serveCommand() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve --source SRC --vehicle NUMBER",
		Short: "Run the recorder",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return o.run(cmd, o.setUp) },
	}
	o.addFlags(cmd.Flags())
	cobra.CheckErr(cmd.MarkFlagRequired("source"))
	cobra.CheckErr(cmd.MarkFlagRequired("vehicle"))
	return cmd
}

func (o *serveOptions) addFlags(flags *pflag.FlagSet) {
	o.hostOptions.addFlags(flags)
	o.receiverOptions.addFlags(flags, "115200")
	parsedFlag(flags, &o.recorder.Vehicle, "vehicle", "NUMBER", "", "this car's number, as it stands in file names", exam.TidyVehicle)
	parsedFlag(flags, &o.recorder.TimeLimit, "time-limit", "TIME", "4h", "ends a session that nobody stops", positiveDuration)
	flags.BoolVar(&o.kiosk, "kiosk", false, "let a browser on this machine use /kiosk without logging in")
	addressFlag(flags, &o.forward, "forward", "", "serve the receiver's bytes, unchanged, on this TCP address")
	flags.BoolVar(&o.corrections, "forward-corrections", false, "pass whole RTCM 3 frames from the clients of --forward to the receiver")
	fileFlag(flags, &o.join, "join", "send exams to the centre that this join file is from")
}

func (o *serveOptions) setUp(ctx context.Context, h *host) error {
	debug.SetGCPercent(50) // a car has little memory, and recording makes little garbage
	config := o.recorder
	config.Store, config.Logger, config.Checksums = h.archive.DB, h.logger, o.talk.Checksums
	if o.simulated() {
		config.Origin = exam.FromSimulator
	}
	c := &car.Car{Archive: h.archive, Clock: h.clock}
	o.talk.InExam = func() bool { return c.Recorder.Status().Session != nil }
	source, err := o.open()
	if err != nil {
		return err
	}
	config.Source = source
	if device, ok := source.(receiver.Device); ok {
		config.Link, config.CheckSource = device.Link(), device.Check
	}
	listener, _ := source.(receiver.Listener) // nil if nothing can be sent to it
	if err := o.checkCorrections(source); err != nil {
		return err
	}
	if o.forward != "" {
		config.Source = o.share(ctx, h, c, source, listener)
	}
	if c.Recorder, err = recorder.New(ctx, config); err != nil {
		return err
	}
	if o.asks() {
		c.AskedRateHz = o.rateHz
		o.keepAsking(h, c, listener)
	}
	if o.join != "" {
		o.joinCentre(h, c)
	}
	h.web.Car, h.web.Kiosk, h.serveWeb = c, o.kiosk, web.Serve
	h.readClock = c.ReadClocks
	h.tasks = append(h.tasks, c.Recorder.Run)
	h.background(c.WatchTrack)
	h.background(func(ctx context.Context) { c.LogNotices(ctx, time.Second) })
	h.background(func(ctx context.Context) { install.Watchdog(ctx, c.Recorder.Alive) })
	return nil
}

func (o *serveOptions) checkCorrections(source receiver.Source) error {
	if _, listens := source.(receiver.Listener); o.corrections && (o.forward == "" || !listens) {
		return usageError{errors.New("--forward-corrections needs --forward, and a receiver on a serial port or TCP")}
	}
	return nil
}

// share returns a source that also serves the receiver's bytes on the address of --forward.
func (o *serveOptions) share(ctx context.Context, h *host, c *car.Car, source receiver.Source, listener receiver.Listener) recorder.Source {
	shared := &forward.Source{Source: source, Address: o.forward, Logger: h.logger}
	if o.corrections {
		shared.Corrections = forward.NewCorrections(listener.Send, h.clock)
		c.Corrections = shared.Corrections.Sent
	}
	c.Checks = append(c.Checks, shared.Check)
	h.background(shared.Listen(ctx))
	return shared
}

// keepAsking repeats the set-up commands until they have worked. A maker's ask for KSXT, and an installer's own for any position.
func (o *serveOptions) keepAsking(h *host, c *car.Car, listener receiver.Listener) {
	if listener == nil {
		return
	}
	arrived := func() int64 {
		heard := c.Recorder.Status().Receiver
		if o.maker != "" {
			return heard.KSXTLines
		}
		return heard.Epochs
	}
	h.background(func(ctx context.Context) { receiver.KeepAsking(ctx, listener.Ask, o.rateHz, arrived) })
}

// joinCentre only warns of a bad join file: a car never depends on the centre to record.
func (o *serveOptions) joinCentre(h *host, c *car.Car) {
	join, err := fleet.ReadJoin(o.join, o.recorder.Vehicle)
	// The link is made either way, so that retention spares what was never delivered.
	link := uplink.New(c, uplink.Config{Join: join, Clock: h.clock})
	if err == nil {
		h.background(link.Run)
		return
	}
	h.logger.Error("exams stay in the car", "error", err)
	c.Checks = append(c.Checks, func(n *recorder.Notices) { n.Warn("join_unusable", "exams stay in the car: %v", err) })
}
