package archive

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/storage"
)

// A selection is the sessions of an export.
type selection struct {
	// each goes past sessions that cannot be read, and then fails at its end with [storage.ErrDamaged].
	each    func(ctx context.Context, visit func(exam.Session) error) error
	isWhole bool
}

// filtered passes over the filter's cursor and limit.
func (a *Archive) filtered(f exam.Filter) selection {
	f.Cursor, f.Limit = "", 0
	return selection{isWhole: f == exam.Filter{}, each: func(ctx context.Context, visit func(exam.Session) error) error {
		return a.DB.EachSession(ctx, f, visit)
	}}
}

func (a *Archive) named(ids []uuid.UUID) selection {
	return selection{each: func(ctx context.Context, visit func(exam.Session) error) error {
		unread := 0
		for _, id := range ids {
			s, err := a.DB.Session(ctx, id)
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case exam.CodeOf(err) == exam.NotFound: // retention has removed it since
			case err != nil:
				unread++
			default:
				if err := visit(s); err != nil {
					return err
				}
			}
		}
		if unread > 0 {
			return fmt.Errorf("%w: %d rows of its sessions cannot be read", storage.ErrDamaged, unread)
		}
		return nil
	}}
}
