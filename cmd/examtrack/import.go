package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
)

func importCommand() *cobra.Command {
	var o archiveOptions
	var given archive.Foreign
	cmd := &cobra.Command{
		Use:   "import FILE...",
		Short: "Add other systems' track files to the archive, marked as imported",
		Long:  "Add other systems' track files to the archive, marked as imported.\n\nA name such as ID-SERIAL-VEHICLE-SCORE.txt gives the identities; flags beat it.",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.with(cmd.Context(), datadir.Dir.Open, func(a *archive.Archive) (failure error) {
				for _, given.FileName = range args {
					if err := importFile(cmd.Context(), a, given); err != nil {
						fmt.Fprintf(os.Stderr, "examtrack: %s: %v\n", given.FileName, err)
						failure = errReported
					}
				}
				return failure
			})
		},
	}
	flags := cmd.Flags()
	o.addFlags(flags)
	logFlags(flags, &given.Options)
	flags.StringVar(&given.CandidateID, "candidate-id", "", "the candidate's ID")
	flags.StringVar((*string)(&given.IDType), "id-type", "", "resident or other (default: by the look of the ID)")
	flags.StringVar(&given.Name, "name", "", "the candidate's name")
	flags.StringVar(&given.Serial, "serial", "", "the exam's serial number")
	flags.StringVar(&given.Vehicle, "vehicle", "", "the vehicle's number")
	flags.StringVar(&given.Score, "score", "", "the score")
	return cmd
}

func importFile(ctx context.Context, a *archive.Archive, f archive.Foreign) (err error) {
	source := os.Stdin
	if f.FileName != "-" {
		if source, err = os.Open(f.FileName); err != nil {
			return err
		}
		defer source.Close()
	}
	if f.Data, err = io.ReadAll(io.LimitReader(source, archive.MaxImport+1)); err != nil {
		return err
	}
	if len(f.Data) > archive.MaxImport {
		return fmt.Errorf("it is larger than the limit of %d MB", archive.MaxImport>>20)
	}
	s, added, err := a.Import(ctx, f, "(command line)")
	if err != nil {
		return err
	}
	verb := "imported"
	if !added {
		verb = "already there"
	}
	fmt.Printf("%s\t%s\t%s\t%d points, %d findings\n", s.ID, verb, s.Stem(), s.Points, s.Findings)
	return nil
}
