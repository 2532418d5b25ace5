package seal_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func TestWhichDecisionsCount(t *testing.T) {
	decision := func(revision int, supersedes string, minute time.Duration) seal.Decision {
		return seal.Decision{Revision: revision, Supersedes: supersedes, At: Start.Add(minute * time.Minute)}
	}
	for name, c := range map[string]struct {
		decisions    map[string]seal.Decision
		line, rivals string
	}{
		"none":                       {nil, "", ""},
		"a correction, by any clock": {map[string]seal.Decision{"a": decision(1, "", 5), "b": decision(2, "a", 1)}, "ab", ""},
		"two first scores":           {map[string]seal.Decision{"a": decision(1, "", 2), "b": decision(1, "", 1), "c": decision(2, "a", 3)}, "b", "ac"},
		"two corrections":            {map[string]seal.Decision{"a": decision(1, "", 1), "b": decision(2, "a", 3), "c": decision(2, "a", 2)}, "ac", "b"},
		"two at the same moment":     {map[string]seal.Decision{"b": decision(1, "", 1), "a": decision(1, "", 1)}, "a", "b"},
		"the first is missing":       {map[string]seal.Decision{"b": decision(2, "a", 1)}, "", "b"},
	} {
		line, rivals := seal.Line(c.decisions)
		Equal(t, name, []string{strings.Join(line, ""), strings.Join(rivals, "")}, []string{c.line, c.rivals})
	}
}

func TestRanges(t *testing.T) {
	var r seal.Ranges
	numbers := []int64{1, 2, 3, 5, 8, 9}
	for _, n := range numbers {
		r.Add(n)
	}
	Equal(t, "runs", r, seal.Ranges{{1, 3}, {5, 5}, {8, 9}})
	Equal(t, "all", slices.Collect(r.All), numbers)
	for n := range int64(11) {
		Equal(t, fmt.Sprint("has ", n), r.Has(n), slices.Contains(numbers, n))
	}
}
