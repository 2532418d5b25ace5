package main

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"examtrack/internal/format/gnsslog"
	"examtrack/internal/format/trackfile"
)

func convertCommand() *cobra.Command {
	var options gnsslog.Options
	var format trackfile.Format
	cmd := &cobra.Command{
		Use:   "convert FILE",
		Short: "Write a receiver's log as a track",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return withLog(args[0], format.IsMap, options, func(log *gnsslog.Log) error {
				// Held back, so that a log that proves to be a sliver writes nothing.
				out := bufio.NewWriterSize(os.Stdout, 256<<10)
				if err := format.Write(out, log.Track, filepath.Base(args[0])); err != nil {
					return err
				}
				if format.IsMap && log.Survey.Fixes == 0 {
					return errors.New("no track to draw: the receiver never had a fix")
				}
				return out.Flush()
			})
		},
	}
	parsedFlag(cmd.Flags(), &format, "format", "FORMAT", "txt", "txt, csv, gpx, kml or geojson", trackfile.Named)
	logFlags(cmd.Flags(), &options)
	return cmd
}
