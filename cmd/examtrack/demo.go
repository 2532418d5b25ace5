package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/demo"
	"examtrack/internal/fleet/centre"
)

func demoCommand() *cobra.Command {
	o := serveOptions{}
	o.source, o.rateHz, o.recorder.Vehicle, o.course = "sim", 10, "01", demo.Course()
	var cars uint8
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try the recorder on a simulated car",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("data") {
				dir, err := os.MkdirTemp("", "examtrack-demo-")
				if err != nil {
					return err
				}
				defer os.RemoveAll(dir)
				o.data = datadir.Dir(dir)
			}
			if !cmd.Flags().Changed("listen") && !isFree(cmd.Context(), o.listen) {
				o.listen = "127.0.0.1:0"
			}
			fmt.Fprintln(os.Stderr, "The demo runs on simulated data. Open this address in a browser; Ctrl+C ends it.")
			if cars > 0 {
				o.rules.PassMark = cmp.Or(o.rules.PassMark, demo.PassMark)
				return o.run(cmd, func(ctx context.Context, h *host) error { return setUpFleetDemo(ctx, h, int(cars)) })
			}
			return o.run(cmd, o.setUpDemo)
		},
	}
	o.hostOptions.addFlags(cmd.Flags())
	cmd.Flags().Uint8Var(&cars, "fleet", 0, "show a centre with this many cars")
	data := cmd.Flags().Lookup("data")
	data.DefValue, data.Usage = "", "keep the demo's data in this folder (default: a temporary one)"
	return cmd
}

func (o *serveOptions) setUpDemo(ctx context.Context, h *host) error {
	empty, err := demo.Furnish(ctx, h.archive, o.recorder.Vehicle)
	if empty && err == nil {
		err = demo.AddSample(ctx, h.archive, o.recorder.Vehicle, demo.Candidates[0])
	}
	if err != nil {
		return err
	}
	h.web.Demo = true
	return o.setUp(ctx, h)
}

func setUpFleetDemo(ctx context.Context, h *host, cars int) error {
	if empty, err := demo.Furnish(ctx, h.archive, demo.Vehicles(cars)...); err != nil || !empty {
		return cmp.Or(err, errors.New("the fleet demo needs an empty data folder"))
	}
	fmt.Fprintln(os.Stderr, "Making up three weeks of exams…")
	if err := demo.AddHistory(ctx, h.archive, cars); err != nil {
		return err
	}
	if err := setUpCentre(ctx, h, centre.Config{Listen: "127.0.0.1:0"}); err != nil {
		return err
	}
	h.web.Demo = true
	h.tasks = append(h.tasks, demo.Fleet{Centre: h.archive, URL: h.web.Centre.URL(), Cars: cars}.Run)
	return nil
}

func isFree(ctx context.Context, address string) bool {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	return err == nil && listener.Close() == nil
}
