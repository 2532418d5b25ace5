package site

import (
	"regexp"
	"slices"
	"strings"
)

// part is the rows of one line.
type part struct {
	name    string
	entries []entry
	isGuess bool // its labels differ, and have been taken for those of its points
}

var pointNumber = regexp.MustCompile(`[\s_#-]*([\d０-９]+|[起终中]点|(?i:\b(start|end)))$`)

// splitByLabel tells labels that name lines from those that name points. A line's name is repeated
// on its rows, or stands only on the first, or has the point's number or "start" after it.
func splitByLabel(run []entry) []part {
	if parts := groupBy(run, func(label string) string { return label }); namesLines(parts, len(run)) {
		return parts
	}
	parts := groupBy(run, func(label string) string { return pointNumber.ReplaceAllString(label, "") })
	if !namesLines(parts, len(run)) {
		return []part{{entries: run, isGuess: len(parts) > 1}}
	}
	if len(parts) == 1 && slices.Contains([]string{"点", "p", "pt"}, strings.ToLower(parts[0].name)) {
		parts[0].name = "" // the title says more
	}
	return parts
}

func groupBy(run []entry, nameIn func(label string) string) (parts []part) {
	for _, e := range run {
		if name := nameIn(e.label); len(parts) == 0 || name != "" && name != parts[len(parts)-1].name {
			parts = append(parts, part{name: name})
		}
		last := &parts[len(parts)-1]
		last.entries = append(last.entries, e)
	}
	return parts
}

// namesLines allows for lone points, such as a reference point, only among lines that repeat their names.
// Otherwise a remark on one point would cut a line.
func namesLines(parts []part, rows int) bool {
	lone, repeating := 0, 0
	for _, p := range parts {
		if len(p.entries) == 1 {
			lone++
		} else if p.entries[1].label != "" {
			repeating += len(p.entries)
		}
	}
	return lone == 0 && parts[0].name != "" || 2*repeating > rows
}
