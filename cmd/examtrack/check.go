package main

import (
	"encoding/json"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"examtrack/exam"
	"examtrack/internal/format/gnsslog"
)

type checked struct {
	File string `json:"file"`
	exam.Report
	Error string `json:"error,omitempty"`
}

func checkCommand() *cobra.Command {
	var options gnsslog.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Say whether each track or log meets the exam rule",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) (failure error) {
			show := printReport
			if asJSON {
				show = func(c checked) error { return json.NewEncoder(os.Stdout).Encode(c) }
			}
			for _, name := range args {
				result := checkFile(name, options)
				if err := show(result); err != nil {
					return err
				}
				if !result.Complete {
					failure = errReported
				}
			}
			return failure
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each file")
	logFlags(cmd.Flags(), &options)
	return cmd
}

func checkFile(name string, options gnsslog.Options) checked {
	result := checked{File: name}
	err := withLog(name, true, options, func(log *gnsslog.Log) (err error) {
		result.Report, err = log.Report()
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "examtrack:", err)
		result.Error, result.Findings = err.Error(), []exam.Finding{}
	}
	return result
}

func printReport(c checked) error {
	if c.Error != "" {
		return nil
	}
	verdict := "complete"
	if !c.Complete {
		verdict = "NOT complete"
	}
	fmt.Printf("%s: %s\n  %d points (%d composed), %g Hz, %g s, %.1f m\n",
		c.File, verdict, c.Points, c.ComposedPoints, c.RateHz, c.DurationS, c.DistanceM)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, f := range c.Findings {
		start, length := "", ""
		if f.Start.Valid {
			start, length = f.Start.Value.String(), fmt.Sprintf("%g s", f.DurationS)
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\n", f.Kind, start, length, f.Message)
	}
	if c.Omitted > 0 {
		fmt.Fprintf(table, "  and %d more findings\n", c.Omitted)
	}
	return table.Flush()
}
