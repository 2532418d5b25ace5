package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"examtrack/internal/archive"
)

func importCommand() *cobra.Command {
	var o archiveOptions
	var given archive.Foreign
	cmd := &cobra.Command{
		Use:   "import FILE | DIR | FILE.zip ...",
		Short: "Add other systems' track files to the archive, marked as imported",
		Long: "Add other systems' track files to the archive, marked as imported.\n\nA name such as ID-SERIAL-VEHICLE-SCORE.txt gives the identities, and a fifth part the attempt; flags beat it.\n" +
			"Of a folder or a ZIP it takes every .txt file.",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.writing(cmd.Context(), func(a *archive.Archive) (failure error) {
				for _, argument := range args {
					for source := range sourcesOf(argument) {
						if err := importFile(cmd.Context(), a, given, source); err != nil {
							fmt.Fprintf(os.Stderr, "examtrack: %s: %v\n", source.Name, err)
							failure = errReported
						}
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

func sourcesOf(argument string) iter.Seq[archive.Source] {
	if argument == "-" {
		return slices.Values([]archive.Source{archive.Spooled(argument, os.Stdin)})
	}
	return archive.Sources(argument)
}

func importFile(ctx context.Context, a *archive.Archive, f archive.Foreign, source archive.Source) error {
	s, added, err := a.ImportSource(ctx, f, source, byCommandLine)
	if errors.Is(err, archive.ErrSuperseded) {
		fmt.Fprintln(os.Stderr, "examtrack:", source.Name, err)
		return nil
	}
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
