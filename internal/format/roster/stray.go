package roster

import (
	"slices"
	"strings"
)

// strayFinder looks for people outside the lists: above the header, beside it, or on a sheet with none.
type strayFinder struct {
	columns map[int]columnUse
}

// columnUse is what the header says of a column.
type columnUse int

const (
	unexplained columnUse = iota // any number of papers is a person
	explained                    // a student's number may look like a passport's, so only a resident ID counts
	staff                        // nobody in it is a candidate
)

func (s *strayFinder) learn(header row) {
	if s.columns == nil {
		s.columns = map[int]columnUse{}
	}
	for _, c := range header {
		switch {
		case c.hasNumber:
		case c.isAboutStaff():
			s.columns[c.column] = staff
		case c.heading.role != idRole || c.heading == bareID:
			s.columns[c.column] = explained
		}
	}
}

func (s strayFinder) inRow(r row, lists []list) bool {
	if !r.hasNumber() {
		return false
	}
	var listed []string
	for _, l := range lists {
		listed = append(listed, r.at(l.id).tidy, r.at(l.serial).tidy)
	}
	return slices.ContainsFunc(r, func(c cell) bool {
		return c.hasNumber && !slices.Contains(listed, c.tidy) && s.isPerson(c, listed)
	})
}

func (s strayFinder) isPerson(c cell, listed []string) bool {
	const longestPapers = 32 // bytes
	use := s.columns[c.column]
	if use == staff {
		return false
	}
	// The row's own ID may come again, as in the name of a photograph.
	text := c.tidy
	for _, own := range listed {
		if len(own) == residentDigits+1 {
			text = strings.ReplaceAll(text, own, " ")
		}
	}
	return holdsResidentID(text) || use == unexplained && len(text) <= longestPapers && otherPapers.MatchString(text)
}
