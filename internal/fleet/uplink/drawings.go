package uplink

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// keepDrawings takes the centre's versions of the site and of this car's model, until ctx ends. Each is taken once,
// so an upload in the car stands until the centre's next.
func (l *Link) keepDrawings(ctx context.Context, line *line) {
	taken := map[uuid.UUID]bool{}
	for ctx.Err() == nil {
		s := l.view.standing()
		if s.accepted {
			line.run = s.news.Run
			var failure error
			for _, v := range s.news.Drawings {
				if !taken[v.ID] {
					err := l.takeDrawing(ctx, line, v)
					taken[v.ID], failure = err == nil, errors.Join(failure, err)
				}
			}
			l.report(ctx, drawn, failure)
		}
		rest(ctx, l.intervals.Retry, s, nil)
	}
}

func (l *Link) takeDrawing(ctx context.Context, line *line, v exam.DrawingVersion) error {
	a := l.car.Archive
	known, err := a.DB.DrawingVersions(ctx)
	if err != nil || slices.ContainsFunc(known, func(each exam.DrawingVersion) bool { return each.ID == v.ID }) {
		return err
	}
	var file []byte
	if v.SHA256 != "" {
		if file, err = l.fetchDrawing(ctx, line, v); err != nil {
			return err
		}
	}
	if _, err := a.PutInForce(ctx, v, file); err != nil {
		return err
	}
	if replaced, isNewer := newerThan(v, known); isNewer {
		a.Raise(ctx, "drawing_older", "the centre's %s of %s has replaced this car's of %s, as after a restore of the centre; upload the newer one there if it is the right one",
			v.Kind, v.At.Format(time.DateTime), replaced.At.Format(time.DateTime))
	}
	entry := exam.AuditEntry{At: l.car.Now(), Actor: byCentre, Action: string(v.Kind), Detail: archive.AuditDetail(v)}
	_ = a.DB.Audit(ctx, entry) // the version itself says who and when
	return nil
}

// newerThan returns the version that v replaces, and whether that was another file, and dated later.
// Either clock may be wrong, so this only raises an alarm.
func newerThan(v exam.DrawingVersion, known []exam.DrawingVersion) (replaced exam.DrawingVersion, isNewer bool) {
	const clocksMayDiffer = 10 * time.Minute
	for _, each := range known {
		if each.Vehicle == v.Vehicle {
			replaced = each
		}
	}
	return replaced, replaced.SHA256 != "" && replaced.SHA256 != v.SHA256 && !archive.IsAdopted(replaced) && replaced.At.Sub(v.At) > clocksMayDiffer
}

func (l *Link) fetchDrawing(ctx context.Context, line *line, v exam.DrawingVersion) ([]byte, error) {
	packed, err := l.drawing.get(ctx, line, fleet.Want{Drawing: v.SHA256})
	if err != nil {
		return nil, err
	}
	var text string
	if err := fleet.UnpackList(packed, &text); err != nil {
		return nil, err
	}
	if seal.Hash([]byte(text)) != v.SHA256 {
		return nil, errors.New("what came from the centre is not what it named")
	}
	return []byte(text), nil
}
