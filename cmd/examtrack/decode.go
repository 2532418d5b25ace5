package main

import (
	"os"

	"github.com/spf13/cobra"

	"examtrack/internal/format/gnsslog"
	"examtrack/nmea"
)

func decodeCommand() *cobra.Command {
	var policy nmea.Checksums
	cmd := &cobra.Command{
		Use:   "decode FILE",
		Short: "Print each sentence of a log as one JSON object",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return withLog(args[0], false, gnsslog.Options{Checksums: policy}, func(log *gnsslog.Log) error {
				return log.WriteSentences(os.Stdout)
			})
		},
	}
	checksumFlag(cmd.Flags(), &policy)
	return cmd
}
