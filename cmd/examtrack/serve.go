package main

import (
	"context"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/sim"
	"examtrack/internal/source"
	"examtrack/recorder"
)

type serveOptions struct {
	hostOptions
	recorder recorder.Config
	source   string
	baud     int
	kiosk    bool
}

func serveCommand() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve --source SRC --vehicle NUMBER",
		Short: "Run the recorder",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := o.chooseSource(); err != nil {
				return usageError{err}
			}
			return o.run(cmd.Context(), o.setUp)
		},
	}
	flags := cmd.Flags()
	o.addFlags(flags)
	flags.StringVar(&o.source, "source", "", "a port's path or name, tcp://HOST:PORT, udp://HOST:PORT or sim")
	flags.IntVar(&o.baud, "baud", 115200, "the serial port's speed")
	parsedFlag(flags, &o.recorder.Vehicle, "vehicle", "NUMBER", "", "this car's number, as it stands in file names", exam.TidyVehicle)
	parsedFlag(flags, &o.recorder.TimeLimit, "time-limit", "TIME", "4h", "ends a session that nobody stops", positiveDuration)
	flags.BoolVar(&o.kiosk, "kiosk", false, "let a browser on this machine use /kiosk without logging in")
	checksumFlag(flags, &o.recorder.Checksums)
	cobra.CheckErr(cmd.MarkFlagRequired("source"))
	cobra.CheckErr(cmd.MarkFlagRequired("vehicle"))
	return cmd
}

func (o *serveOptions) chooseSource() (err error) {
	if o.source == "sim" {
		o.recorder.Origin = exam.FromSimulator
		o.recorder.Source, err = sim.NewLive(sim.Config{Seed: rand.Uint64(), Dialect: "ksxt-nmea", RateHz: 10})
		return err
	}
	o.recorder.Source, err = source.Parse(o.source, o.baud)
	return err
}

func (o *serveOptions) setUp(ctx context.Context, h *host) error {
	o.recorder.Store, o.recorder.Logger = h.archive.DB, h.logger
	r, err := recorder.New(ctx, o.recorder)
	if err != nil {
		return err
	}
	h.web.Car = &car.Car{Recorder: r, Archive: h.archive, SetAside: h.setAside}
	h.web.Kiosk, h.sureTime = o.kiosk, h.web.Car.SureTime
	h.tasks = append(h.tasks, r.Run)
	h.background(h.web.Car.WatchDisk)
	return nil
}
