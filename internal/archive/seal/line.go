package seal

import (
	"cmp"
	"maps"
	"slices"
)

// Line says which of an exam's decisions count, given each by the hash of its seal. They are those that
// supersede one another from the first on. A restored car may have decided a second time, without
// knowing of the first; the earlier then stands, and the later and all that follow it are rivals.
// Every archive that holds the same seals gets the same answer, in whatever order they came.
func Line(decisions map[string]Decision) (line, rivals []string) {
	inTime := slices.SortedFunc(maps.Keys(decisions), func(a, b string) int {
		return cmp.Or(decisions[a].At.Compare(decisions[b].At), cmp.Compare(a, b))
	})
	last := ""
	for {
		at := slices.IndexFunc(inTime, func(hash string) bool {
			return decisions[hash].Supersedes == last && decisions[hash].Revision == len(line)+1
		})
		if at < 0 {
			return line, inTime
		}
		last = inTime[at]
		line = append(line, last)
		inTime = slices.Delete(inTime, at, at+1)
	}
}
