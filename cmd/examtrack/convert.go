package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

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

// withLog opens a log for use, which may read it again, and then counts the skipped lines.
func withLog(name string, again bool, options gnsslog.Options, use func(*gnsslog.Log) error) error {
	debug.SetMemoryLimit(16 << 20) // a hint to the collector, for when many epochs wait for a date
	file, err := openLogFile(name, again, os.Stderr)
	if err != nil {
		return err
	}
	log := gnsslog.New(file.Rewind, options)
	err = errors.Join(use(log), file.Close())
	if skipped := log.Survey.Skipped(); skipped != "" {
		fmt.Fprintf(os.Stderr, "%s: %s\n", name, skipped)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
