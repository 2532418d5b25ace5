package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"examtrack/internal/measure"
)

// printMeasures puts names last on each row, because Chinese characters are twice as wide as the columns reckon.
func printMeasures(w io.Writer, m measure.Measures) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Approaches within 1 m: %d\n", len(m.Approaches))
	for _, a := range m.Approaches {
		fmt.Fprintf(table, "  %s\t%s\t%+.1f ± %.1f cm\t%s\t%s%s\n",
			a.At, a.Verdict, 100*a.ClearanceM, 100*a.UncertaintyM, string(a.Part)+", "+strings.ReplaceAll(a.Spot, "_", " "), a.Line, remarksOn(a))
	}
	fmt.Fprintf(table, "Stops: %d\n", len(m.Stops))
	for _, s := range m.Stops {
		fmt.Fprintf(table, "  %s\t%.1f s\t%s\n", s.Start, s.DurationS, wayOff(s))
	}
	fmt.Fprintf(table, "Items: %d\n", len(m.Items))
	for _, item := range m.Items {
		length := "no end"
		if item.DurationS != nil {
			length = fmt.Sprintf("%.1f s", *item.DurationS)
		}
		fmt.Fprintf(table, "  %s\t%s\t%s %s\n", item.Start, length, item.Code, item.Label)
	}
	return table.Flush()
}

func remarksOn(a measure.Approach) (remarks string) {
	if a.Crossed {
		remarks += "; drove right across it"
	}
	if a.Straddled {
		remarks += "; the line ran between the wheels"
	}
	if a.BesideGap {
		remarks += "; may have been nearer in a gap"
	}
	if a.BetweenPoints {
		remarks += fmt.Sprintf("; may have been nearer between points %.0f cm apart", 100*a.StepM)
	}
	return remarks
}

func wayOff(s measure.Stop) string {
	switch {
	case s.ReversedM > 0:
		return fmt.Sprintf("then reversed %.1f m", s.ReversedM)
	case s.RollbackM == nil:
		return "rollback not measured"
	case *s.RollbackM > 0:
		return fmt.Sprintf("rolled back %.0f cm", 100**s.RollbackM)
	}
	return "no rollback"
}
