package archive

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"examtrack/internal/archive/seal"
)

// noteDrawings goes by the seal, which no edit of the database can change.
func noteDrawings(drawings map[seal.Drawing]bool, sealFile []byte) {
	if st, err := seal.Open(sealFile); err == nil {
		for _, d := range seal.DrawingsIn(st.Drawings) {
			drawings[d] = true
		}
	}
}

// exportDrawings writes each drawing once, however many exams name it, and returns those that are lost.
func (a *Archive) exportDrawings(ctx context.Context, drawings map[seal.Drawing]bool, write func(file, time.Time) error) (lost Incomplete, err error) {
	for _, d := range slices.SortedFunc(maps.Keys(drawings), func(a, b seal.Drawing) int { return cmp.Compare(a.Path(), b.Path()) }) {
		f, err := a.sealedDrawing(ctx, d)
		if err != nil {
			lost = append(lost, err.Error())
		} else if err := write(f, a.Clock.Now()); err != nil {
			return lost, err
		}
	}
	return lost, ctx.Err()
}
