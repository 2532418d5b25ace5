package catalogue

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"examtrack/internal/review"
)

// catchUp keeps what it has read if it fails, so a caller that gives up wastes nothing.
func (c *Catalogue) catchUp(ctx context.Context) error {
	if err := c.noteChanges(ctx); err != nil {
		return err
	}
	var gone, come []*review.Exam
	defer func() { c.replace(gone, come) }()
	for len(c.unread) > 0 {
		s := c.unread[0]
		stored, lost, err := c.store.Between(ctx, s.first, s.last)
		if err != nil {
			return err
		}
		for key := s.first; key <= s.last; key++ {
			if old := c.byKey[key]; old != nil {
				gone = append(gone, old)
			}
			delete(c.byKey, key)
			delete(c.lost, key)
		}
		for _, each := range stored {
			each.Session.Name = searchable(each.Session.Name)
			e := review.ExamOf(each)
			c.byKey[e.Key], come = e, append(come, e)
		}
		for _, key := range lost {
			c.lost[key] = true
		}
		c.unread = c.unread[1:]
	}
	return nil
}

// begin notes that every key is still to be read.
func (c *Catalogue) begin(ctx context.Context) error {
	newest, change, err := c.store.Newest(ctx)
	if err != nil {
		return err
	}
	c.contents = contents{
		change: change, byKey: map[int64]*review.Exam{}, byID: map[uuid.UUID]*review.Exam{}, attempts: map[string][]*review.Exam{},
		copies: map[uuid.UUID][]*review.Exam{}, overlaps: map[*review.Exam][]*review.Exam{}, lost: map[int64]bool{}, norms: map[review.Day]*review.Norms{},
	}
	for first := int64(1); first <= newest; first += keysAtOnce {
		c.unread = append(c.unread, span{first, min(first+keysAtOnce-1, newest)})
	}
	return nil
}

func (c *Catalogue) noteChanges(ctx context.Context) error {
	if c.byKey == nil {
		return c.begin(ctx)
	}
	keys, change, err := c.store.ChangedSince(ctx, c.change)
	if err != nil {
		return err
	}
	for i, key := range keys {
		if last := len(c.unread) - 1; i > 0 && key == keys[i-1]+1 && key-c.unread[last].first < keysAtOnce {
			c.unread[last].last = key
		} else {
			c.unread = append(c.unread, span{key, key})
		}
	}
	c.change = change
	return nil
}

// replace brings all else into line with byKey.
func (c *Catalogue) replace(gone, come []*review.Exam) {
	come = slices.DeleteFunc(come, c.isGone) // it was read twice
	candidates := map[string]bool{}
	for _, e := range gone {
		c.forget(e)
		candidates[e.CandidateID] = true
	}
	for _, e := range come {
		c.byID[e.ID] = e
		c.attempts[e.CandidateID] = append(c.attempts[e.CandidateID], e)
		for _, id := range e.Repeats {
			c.copies[id] = append(c.copies[id], e)
		}
		candidates[e.CandidateID] = true
	}
	c.reorder(gone, come)
	for id := range candidates {
		c.compareAttempts(id)
	}
	for day, norms := range c.norms {
		if slices.ContainsFunc(gone, norms.DependOn) || slices.ContainsFunc(come, norms.DependOn) {
			delete(c.norms, day)
		}
	}
}

func (c *Catalogue) forget(e *review.Exam) {
	if c.byID[e.ID] == e { // or else its twin has taken the ID
		delete(c.byID, e.ID)
	}
	delete(c.overlaps, e)
	for _, id := range e.Repeats {
		c.copies[id] = slices.DeleteFunc(c.copies[id], func(other *review.Exam) bool { return other == e })
	}
}

func (c *Catalogue) isGone(e *review.Exam) bool {
	return c.byKey[e.Key] != e
}

// reorder moves a few exams one by one, and sorts anew for many.
func (c *Catalogue) reorder(gone, come []*review.Exam) {
	if len(gone)+len(come) > keysAtOnce {
		c.ordered = append(slices.DeleteFunc(c.ordered, c.isGone), come...)
		slices.SortFunc(c.ordered, review.ByStart)
		return
	}
	for _, e := range gone {
		if at, found := slices.BinarySearchFunc(c.ordered, e, review.ByStart); found {
			c.ordered = slices.Delete(c.ordered, at, at+1)
		}
	}
	for _, e := range come {
		at, _ := slices.BinarySearchFunc(c.ordered, e, review.ByStart)
		c.ordered = slices.Insert(c.ordered, at, e)
	}
}

func (c *Catalogue) compareAttempts(candidateID string) {
	attempts := slices.DeleteFunc(c.attempts[candidateID], c.isGone)
	slices.SortFunc(attempts, review.ByStart)
	c.attempts[candidateID] = attempts
	if len(attempts) == 0 {
		delete(c.attempts, candidateID)
	}
	overlaps := review.Overlaps(attempts)
	for _, e := range attempts {
		delete(c.overlaps, e)
		if others := overlaps[e]; others != nil {
			c.overlaps[e] = others
		}
	}
}
