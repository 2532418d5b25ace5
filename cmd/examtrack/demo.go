package main

import (
	"context"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"

	"examtrack/internal/datadir"
	"examtrack/internal/demo"
)

func demoCommand() *cobra.Command {
	o := serveOptions{}
	o.source, o.rateHz, o.recorder.Vehicle = "sim", 10, "01"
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
			return o.run(cmd.Context(), o.setUpDemo)
		},
	}
	o.hostOptions.addFlags(cmd.Flags())
	data := cmd.Flags().Lookup("data")
	data.DefValue, data.Usage = "", "keep the demo's data in this folder (default: a temporary one)"
	return cmd
}

func (o *serveOptions) setUpDemo(ctx context.Context, h *host) error {
	if err := demo.AddSample(ctx, h.archive, o.recorder.Vehicle); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "The demo runs on a simulated car. Open this address in a browser; Ctrl+C ends it.")
	h.web.Demo = true
	return o.setUp(ctx, h)
}

func isFree(ctx context.Context, address string) bool {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	return err == nil && listener.Close() == nil
}
