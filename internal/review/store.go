package review

import (
	"context"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Store is what lists and flags need of the database. A key numbers the sessions in the order in which they were stored.
type Store interface {
	// Newest returns the last key, and the number of the last change.
	Newest(ctx context.Context) (key, change int64, err error)
	// ChangedSince returns the keys of the sessions that have come, gone or changed after that change, in order, and the last change.
	ChangedSince(ctx context.Context, change int64) (keys []int64, last int64, err error)
	// Between returns the exams with those keys and the ones between. It goes round damage, and returns the keys of which nothing can be read.
	Between(ctx context.Context, first, last int64) (exams []Stored, lost []int64, err error)
	// Sessions returns those of the sessions that are still there, in the order of their IDs as given.
	Sessions(ctx context.Context, ids []uuid.UUID) ([]exam.Session, error)

	// Outline returns a track with only what [FiguresOf] needs, which is quicker.
	Outline(ctx context.Context, id uuid.UUID) exam.Track
	// LacksFigures reports whether a finished session has no figures, or has got points or marks since.
	LacksFigures(ctx context.Context, id uuid.UUID) (bool, error)
	// WithoutFigures returns all such sessions between those keys, newest first.
	WithoutFigures(ctx context.Context, first, last int64) ([]uuid.UUID, error)
	// NoteFigures stores figures in one write.
	NoteFigures(ctx context.Context, figures map[uuid.UUID]Figures) error
}

// Stored is what the database gives of one exam without reading a point.
type Stored struct {
	Key        int64
	Session    exam.Session
	DistanceM  float64
	Findings   []exam.Finding // only their kinds, counts and details
	Marks      []exam.Mark
	Scores     int // how many it has been given
	FirstScore int
	Figures    *Figures // nil until its track has been read
	Unreadable bool     // only its own row could be read
}
