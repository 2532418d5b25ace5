package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/web"
)

func centreCommand() *cobra.Command {
	var o hostOptions
	var config centre.Config
	var caFile string
	cmd := &cobra.Command{
		Use:   "centre",
		Short: "Run the exam centre: one place for every car and every track",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if caFile != "" {
				ca, err := os.ReadFile(caFile)
				if err != nil {
					return err
				}
				config.CA = string(ca)
			}
			return o.run(cmd, func(ctx context.Context, h *host) error { return setUpCentre(ctx, h, config) })
		},
	}
	flags := cmd.Flags()
	o.addFlags(flags)
	addressFlag(flags, &config.Listen, "fleet-listen", "127.0.0.1:4222", "the address that cars dial")
	natsFlag(flags, &config.URL, "nats", "use this NATS cluster, and not the embedded server")
	fileFlag(flags, &caFile, "nats-ca", "the PEM certificate to trust for --nats (default: the system's)")
	return cmd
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
	return nil
}
