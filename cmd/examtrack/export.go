package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/atomicfile"
)

func exportCommand() *cobra.Command {
	var o archiveOptions
	cmd := &cobra.Command{
		Use:   "export [DIR | FILE.zip | -]",
		Short: "Write track files and seals again from the database",
		Long: "Write track files and seals again from the database: into a folder, or as a ZIP with an index.\n\n" +
			"With no destination it fills in what the exports folder lacks. It never replaces a file.\n" +
			"A damaged or edited exam is named, and makes the exit status 1; all the others are written.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			filter, err := exam.ParseFilter(func(name string) string {
				value, _ := cmd.Flags().GetString(strings.ReplaceAll(name, "_", "-")) // empty if there is no such flag
				return value
			}, o.zone)
			if err != nil {
				return usageError{err}
			}
			to := append(args, o.data.Exports())[0]
			if len(args) == 0 {
				if err := o.data.MarkIfBackup(); err != nil {
					return err
				}
			}
			return o.reading(cmd.Context(), func(a *archive.Archive) error { return export(cmd.Context(), a, filter, to) })
		},
	}
	flags := cmd.Flags()
	o.addFlags(flags)
	for name, what := range map[string]string{
		"candidate-id": "of this candidate", "serial": "with this serial number", "vehicle": "of this vehicle",
		"state": "in this state: scored or void", "score": "with this score",
		"from": "from this date on (YYYY-MM-DD)", "to": "up to and including this date", "has-findings": "with findings (true) or without (false)",
	} {
		flags.String(name, "", "only exams "+what)
	}
	return cmd
}

func export(ctx context.Context, a *archive.Archive, filter exam.Filter, to string) error {
	var problems archive.Incomplete
	despiteProblems := func(err error) error {
		if errors.As(err, &problems) {
			return nil
		}
		return err
	}
	writeZip := func(w io.Writer) error { return despiteProblems(a.WriteZip(ctx, w, filter)) }
	switch {
	case to == "-":
		if err := writeZip(os.Stdout); err != nil {
			return err
		}
	case strings.EqualFold(filepath.Ext(to), ".zip"):
		if _, err := os.Lstat(to); err == nil {
			return fmt.Errorf("%s exists already", to)
		}
		if err := atomicfile.Create(to, atomicfile.Shared, writeZip); err != nil {
			return err
		}
		fmt.Println(to)
	default:
		count, err := a.WriteFolder(ctx, to, filter)
		if err := despiteProblems(err); err != nil {
			return err
		}
		fmt.Printf("%s: %d files\n", to, count)
	}
	for _, problem := range problems {
		fmt.Fprintln(os.Stderr, "examtrack:", problem)
	}
	if len(problems) > 0 {
		return errors.New("everything else is exported")
	}
	return nil
}
