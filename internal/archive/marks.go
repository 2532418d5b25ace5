package archive

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// finalMarks are the sealed ones. Until a seal covers them, marks are only ever added.
func finalMarks(known []exam.Mark, line []string, statements map[string]seal.Statement) []exam.Mark {
	for _, hash := range line {
		if marks := statements[hash].Marks; marks != nil {
			return marks
		}
	}
	return known[:min(len(known), exam.MaxMarks)]
}

// marksNotIn returns the marks that others lacks. Two alike need two there.
func marksNotIn(others, marks []exam.Mark) (lacking []exam.Mark) {
	left := slices.Clone(others)
	for _, m := range marks {
		at := slices.IndexFunc(left, func(o exam.Mark) bool {
			return o.At.UnixMilli() == m.At.UnixMilli() && o.Kind == m.Kind && o.Code == m.Code && o.Label == m.Label && o.Deduction == m.Deduction
		})
		if at < 0 {
			lacking = append(lacking, m)
		} else {
			left = slices.Delete(left, at, at+1)
		}
	}
	return lacking
}

// noteUnsealed leaves a trace of marks that a restored car did not have when it sealed the exam.
func (a *Archive) noteUnsealed(ctx context.Context, s exam.Session, marks []exam.Mark) {
	var listed []string
	for _, m := range marks {
		listed = append(listed, fmt.Sprintf("%s %s %q, %d off, at %s", m.Kind, m.Code, m.Label, m.Deduction, m.At.UTC().Format(time.RFC3339)))
	}
	a.RaiseOnce(ctx, "marks_unsealed", s.ID, "the seal of the exam with serial number %s lacks %d of its marks, as after a restore; they no longer count: %.2000s",
		s.Serial, len(marks), strings.Join(listed, "; "))
}
