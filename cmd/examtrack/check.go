package main

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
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
			for _, c := range startChecks(args, options) {
				result := c.await()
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

// fileCheck is the check of one file among several that run at once. It says nothing until its turn has come.
type fileCheck struct {
	result  checked
	skipped string
	hasTurn atomic.Bool
	done    chan struct{}
}

// startChecks begins to check the files in their order, on every core.
func startChecks(names []string, options gnsslog.Options) []*fileCheck {
	workers := min(runtime.GOMAXPROCS(0), len(names))
	if slices.Contains(names, "-") {
		workers = 1 // standard input could be named twice
	}
	debug.SetMemoryLimit(int64(workers) * memoryForALog)
	checks, waiting := make([]*fileCheck, len(names)), make(chan *fileCheck, len(names))
	for i, name := range names {
		checks[i] = &fileCheck{result: checked{File: name}, done: make(chan struct{})}
		waiting <- checks[i]
	}
	close(waiting)
	for range workers {
		go func() {
			for c := range waiting {
				c.run(options)
			}
		}()
	}
	return checks
}

func (c *fileCheck) run(options gnsslog.Options) {
	defer close(c.done)
	var err error
	c.skipped, err = useLog(c.result.File, true, options, c, func(log *gnsslog.Log) (err error) {
		c.result.Report, err = log.Report()
		return err
	})
	if err != nil {
		c.result.Error, c.result.Findings = err.Error(), []exam.Finding{}
	}
}

// Write takes the file's progress.
func (c *fileCheck) Write(text []byte) (int, error) {
	if c.hasTurn.Load() {
		if line := progressLine(); line != nil {
			return line.Write(text)
		}
	}
	return len(text), nil
}

func (c *fileCheck) await() checked {
	c.hasTurn.Store(true)
	<-c.done
	fmt.Fprint(os.Stderr, c.skipped)
	if c.result.Error != "" {
		fmt.Fprintln(os.Stderr, "examtrack:", c.result.Error)
	}
	return c.result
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
