package gnsslog

import (
	"fmt"
	"slices"
	"strings"
)

// maxTypes keeps noise from growing a [Tally] without end.
const maxTypes = 24

// Tally counts lines by their type, in the order in which the types first came.
type Tally []TypeCount

// TypeCount is one type's part of a [Tally].
type TypeCount struct {
	Type    string
	Lines   int
	Trouble string // what was wrong with the first, if anything
}

func (t *Tally) add(kind, trouble string) {
	for i := range *t {
		if (*t)[i].Type == kind {
			(*t)[i].Lines++
			return
		}
	}
	if len(*t) < maxTypes {
		*t = append(*t, TypeCount{Type: kind, Lines: 1, Trouble: trouble})
	}
}

// Types returns the names.
func (t Tally) Types() (types []string) {
	for _, count := range t {
		types = append(types, count.Type)
	}
	return types
}

// HasAny reports whether a line of one of those types was counted.
func (t Tally) HasAny(types ...string) bool {
	return slices.ContainsFunc(t, func(count TypeCount) bool { return slices.Contains(types, count.Type) })
}

func (t Tally) String() string {
	var parts []string
	for _, count := range t {
		part := fmt.Sprintf("%d × %s", count.Lines, count.Type)
		if count.Trouble != "" {
			part += " (" + count.Trouble + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
