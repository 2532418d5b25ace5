package main

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/host/install"
	"examtrack/internal/receiver/forward"
	"examtrack/recorder"
	"examtrack/web"
)

type serveOptions struct {
	hostOptions
	receiverOptions
	recorder recorder.Config
	kiosk    bool
	forward  string
	join     string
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
	fileFlag(flags, &o.join, "join", "send exams to the centre that this join file is from")
}

func (o *serveOptions) setUp(ctx context.Context, h *host) error {
	debug.SetGCPercent(50) // a car has little memory, and recording makes little garbage
	config := o.recorder
	config.Store, config.Logger, config.Checksums = h.archive.DB, h.logger, o.talk.Checksums
	if o.simulated() {
		config.Origin = exam.FromSimulator
	}
	var err error
	if config.Source, err = o.open(); err != nil {
		return err
	}
	c := &car.Car{Archive: h.archive, Clock: h.clock}
	if o.forward != "" {
		shared := &forward.Source{Source: config.Source, Address: o.forward, Logger: h.logger}
		config.Source, c.Checks = shared, append(c.Checks, shared.Check)
		h.background(shared.Listen(ctx))
	}
	if c.Recorder, err = recorder.New(ctx, config); err != nil {
		return err
	}
	if o.asks() {
		c.AskedRateHz = o.rateHz
	}
	if o.join != "" {
		o.joinCentre(h, c)
	}
	h.web.Car, h.web.Kiosk, h.serveWeb = c, o.kiosk, web.Serve
	h.sureTime = c.SureTime
	h.tasks = append(h.tasks, c.Recorder.Run)
	h.background(func(ctx context.Context) { c.LogNotices(ctx, time.Second) })
	h.background(func(ctx context.Context) { install.Watchdog(ctx, c.Recorder.Alive) })
	return nil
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
