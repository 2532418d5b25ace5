package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/host/install"
	"examtrack/web"
)

type centreOptions struct {
	hostOptions
	fleet  centre.Config
	caFile string
}

func centreCommand() *cobra.Command {
	var o centreOptions
	cmd := &cobra.Command{
		Use:   "centre",
		Short: "Run the exam centre: one place for every car and every track",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := o.readCA(); err != nil {
				return err
			}
			return o.run(cmd, func(ctx context.Context, h *host) error { return setUpCentre(ctx, h, o.fleet) })
		},
	}
	o.addFlags(cmd.Flags())
	return cmd
}

func (o *centreOptions) addFlags(flags *pflag.FlagSet) {
	o.hostOptions.addFlags(flags)
	addressFlag(flags, &o.fleet.Listen, "fleet-listen", "127.0.0.1:4222", "the address that cars dial")
	natsFlag(flags, &o.fleet.URL, "nats", "use this NATS cluster, and not the embedded server")
	fileFlag(flags, &o.caFile, "nats-ca", "the PEM certificate to trust for --nats (default: the system's)")
}

func (o *centreOptions) readCA() (err error) {
	if o.caFile != "" {
		o.fleet.CA, err = centre.Pin("", o.caFile)
	}
	return err
}

func natsFlag(flags *pflag.FlagSet, urls *string, name, usage string) {
	parsedFlag(flags, urls, name, "URL", "", usage, func(text string) (string, error) {
		_, err := fleet.ParseURLs(text)
		return text, err
	})
}

func setUpCentre(ctx context.Context, h *host, config centre.Config) error {
	config.Clock = h.clock
	c, err := centre.New(ctx, h.archive, config)
	if err != nil {
		return err
	}
	if url := c.URL(); url != "" {
		h.logger.Info("cars can join", "url", url)
	}
	h.web.Centre, h.serveWeb = c, web.ServeCentre
	h.readClock = func() (clock.Reading, bool) { return clock.Reading{Time: c.Now()}, true }
	h.tasks = append(h.tasks, c.Run)
	h.background(func(ctx context.Context) { _ = h.archive.Catalogue.Keep(ctx) }) // the first search tries again, and says what is wrong
	h.background(func(ctx context.Context) { install.Watchdog(ctx, c.Alive) })
	return nil
}
