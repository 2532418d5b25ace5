// Package catalogue keeps a few facts of every exam in memory, so that a search or an overview reads
// neither points nor most of the database. Before each answer it catches up with whatever any process has changed.
package catalogue

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
)

const (
	// keysAtOnce are read in one step, because an open reader keeps the write-ahead log from being reset.
	keysAtOnce = 500
	// A car is seldom searched and has little memory, so a catalogue that has not been used for so long is dropped.
	keptFor = 30 * time.Minute
)

// Catalogue is safe for concurrent use.
type Catalogue struct {
	store    review.Store
	zone     *time.Location
	passMark func() int // in a car it can change, because it may be the centre's

	mu       sync.Mutex
	isKept   bool
	dropping *time.Timer
	contents
}

// contents are all that has been read. The zero value has read nothing.
type contents struct {
	change int64  // the last that the exams and unread account for
	unread []span // of keys

	byKey     map[int64]*review.Exam
	byID      map[uuid.UUID]*review.Exam
	ordered   []*review.Exam               // by when they were driven
	attempts  map[string][]*review.Exam    // by candidate
	copies    map[uuid.UUID][]*review.Exam // by the exam that they repeat
	overlaps  map[*review.Exam][]*review.Exam
	lost      map[int64]bool // the keys of which nothing can be read
	norms     map[review.Day]*review.Norms
	normsMark int // the pass mark of those
}

type span struct{ first, last int64 }

// New returns a catalogue that reads the archive when it is first used. Days are those of zone.
func New(store review.Store, zone *time.Location, passMark func() int) *Catalogue {
	return &Catalogue{store: store, zone: zone, passMark: passMark}
}

// Keep does ahead of time what the first search would have to, and keeps the catalogue in memory for good.
func (c *Catalogue) Keep(ctx context.Context) error {
	c.mu.Lock()
	c.isKept = true
	c.mu.Unlock()
	return c.with(ctx, func() error {
		for _, e := range c.ordered {
			c.normsOf(e)
		}
		return nil
	})
}

func (c *Catalogue) drop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.isKept {
		c.contents = contents{}
	}
}

// with runs use on a catalogue that is up to date.
func (c *Catalogue) with(ctx context.Context, use func() error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.dropping == nil {
		c.dropping = time.AfterFunc(keptFor, c.drop)
	}
	c.dropping.Reset(keptFor)
	if err := c.catchUp(ctx); err != nil {
		return exam.Errorf(exam.Unavailable, "list", "the list of exams cannot be read: %v", err)
	}
	if mark := c.passMark(); mark != c.normsMark {
		c.normsMark = mark
		clear(c.norms)
	}
	return use()
}
