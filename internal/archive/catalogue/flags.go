package catalogue

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
)

// Flags returns an exam's flags as they stand now, the worst first. It fails with [exam.NotFound] for an unknown ID.
func (c *Catalogue) Flags(ctx context.Context, id uuid.UUID) (flags []review.Flag, err error) {
	err = c.with(ctx, func() error {
		e := c.byID[id]
		if e == nil {
			return exam.Errorf(exam.NotFound, "no_session", "there is no such session")
		}
		flags = e.Flags(c.companyOf(e))
		return nil
	})
	return flags, err
}

func (c *Catalogue) companyOf(e *review.Exam) review.Company {
	company := review.Company{PassMark: c.normsMark, Norms: c.normsOf(e), Overlapping: c.overlaps[e]}
	for _, id := range e.Repeats {
		if original := c.byID[id]; original != nil {
			company.SameTrack = append(company.SameTrack, original)
		}
	}
	for _, other := range c.copies[e.ID] {
		if !slices.Contains(e.Repeats, other.ID) { // two with the same times name each other
			company.SameTrack = append(company.SameTrack, other)
		}
	}
	return company
}

func (c *Catalogue) normsOf(e *review.Exam) *review.Norms {
	day := review.DayOf(e)
	norms := c.norms[day]
	if norms == nil {
		norms = review.NormsAround(day, c.ordered, c.normsMark)
		c.norms[day] = norms
	}
	return norms
}

// hasFlag reports whether an exam has a flag of any of those kinds.
func (c *Catalogue) hasFlag(e *review.Exam, kinds ...review.Kind) bool {
	company := c.companyOf(e)
	return slices.ContainsFunc(kinds, func(kind review.Kind) bool { return len(e.FlagsOf(kind, company)) > 0 })
}
