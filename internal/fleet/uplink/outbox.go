package uplink

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	"examtrack/storage"
)

// sendNext sends the first seal that waits, with its exam, or else the oldest exam that has none. It reports whether it found either.
func (c *courier) sendNext(ctx context.Context) (found bool, err error) {
	if found, err := c.sendNextSeal(ctx); found || err != nil {
		return found, err
	}
	waiting, err := c.db.Outbox(ctx, len(c.unpackable)+1)
	at := slices.IndexFunc(waiting, func(o storage.Outgoing) bool { return c.isDue(o.ID) })
	if err != nil {
		return false, err
	}
	if at < 0 {
		// One that is due, and was not offered, has left the outbox.
		c.forgive(ctx, c.isDue)
		return false, nil
	}
	session := waiting[at]
	record, err := c.record(ctx, session.ID)
	if exam.CodeOf(err) == exam.NotFound {
		return true, nil // it is a twin that has just been given another ID
	} else if err != nil {
		c.standAside(ctx, session.ID, err)
		return true, nil
	}
	// It may just have been sealed, and must then wait for its turn in the chain.
	if found, err := c.sendNextSeal(ctx); found || err != nil {
		return found, err
	}
	accepted, err := c.sendRecord(ctx, session, record, parcel.Extras{Track: !session.Known})
	if err != nil || !accepted {
		return true, err
	}
	return true, c.db.MarkSent(ctx, session, true)
}

func (c *courier) sendNextSeal(ctx context.Context) (found bool, err error) {
	keys := c.archive.OwnKeys()
	// Each exam that stands aside may have several seals.
	for limit := 1 + len(c.refusedRemovals); ; limit *= 8 {
		waiting, err := c.db.UnsentSeals(ctx, keys, limit)
		at := slices.IndexFunc(waiting, func(o storage.OutgoingSeal) bool { return c.isDue(o.ID) && !slices.Contains(c.refusedRemovals, o) })
		switch {
		case at >= 0 && waiting[at].ID == uuid.Nil:
			return true, c.sendRemoval(ctx, waiting[at])
		case at >= 0:
			return true, c.sendSeal(ctx, waiting[at], keys)
		case err != nil || len(waiting) < limit:
			return false, err
		}
	}
}

func (c *courier) isDue(id uuid.UUID) bool {
	failedAt, failed := c.unpackable[id]
	return !failed || c.link.clock.Uptime()-failedAt > c.link.intervals.Repack
}

// standAside keeps one bad exam from holding up the others.
func (c *courier) standAside(ctx context.Context, id uuid.UUID, why error) {
	c.unpackable[id] = c.link.clock.Uptime()
	c.link.report(ctx, packing, fmt.Errorf("session %s: %w", id, why))
}

// forgive lets those exams no longer stand aside.
func (c *courier) forgive(ctx context.Context, which func(uuid.UUID) bool) {
	maps.DeleteFunc(c.unpackable, func(id uuid.UUID, _ time.Duration) bool { return which(id) })
	if len(c.unpackable) == 0 {
		c.link.report(ctx, packing, nil)
	}
}

// record looks again if a decision has come between the settling and the reading, and so has no seal yet.
func (c *courier) record(ctx context.Context, id uuid.UUID) (record exam.Record, err error) {
	for range 3 {
		_, _ = c.archive.Settle(ctx, id) // a session whose file cannot be written is sent all the same
		record, err = c.db.Record(ctx, id)
		if !seal.IsAwaited(record) {
			break
		}
	}
	return record, err
}

func (c *courier) sendSeal(ctx context.Context, next storage.OutgoingSeal, keys []string) error {
	record, err := c.record(ctx, next.ID)
	record = parcel.UpTo(record, keys, next.Signer, next.Sequence)
	if err == nil && !slices.ContainsFunc(seal.LinksOf(record), func(l exam.Link) bool { return l.Signer == next.Signer && l.Sequence == next.Sequence }) {
		err = fmt.Errorf("its seal number %d is damaged, or belongs to no decision", next.Sequence)
	}
	if err != nil {
		c.standAside(ctx, next.ID, err)
		return nil
	}
	hasTrack := next.Known || c.theirs.Chain(next.Signer).Held.Has(next.Sequence)
	accepted, err := c.sendRecord(ctx, next.Outgoing, record, parcel.Extras{Track: !hasTrack})
	if err != nil || !accepted {
		return err
	}
	return c.db.MarkSeals(ctx, next.Signer, []int64{next.Sequence}, nil)
}

// sendRecord notes a refusal, and leaves an acceptance to its caller.
func (c *courier) sendRecord(ctx context.Context, session storage.Outgoing, record exam.Record, with parcel.Extras) (accepted bool, err error) {
	packed, err := parcel.OfRecord(ctx, c.archive, record, with)
	if errors.Is(err, parcel.ErrRenamed) {
		return false, nil // the next turn finds it as it now stands
	} else if err != nil {
		c.standAside(ctx, session.ID, err)
		return false, nil
	}
	receipt, err := upload(ctx, c.line, packed)
	if err != nil {
		return false, err
	}
	if more := (parcel.Extras{Track: with.Track || receipt.NeedsTrack, Drawings: with.Drawings || receipt.NeedsDrawings}); more != with {
		return c.sendRecord(ctx, session, record, more)
	}
	c.forgive(ctx, func(id uuid.UUID) bool { return id == session.ID })
	if receipt.Accepted() {
		return true, nil
	}
	c.link.logger.Error("the centre refused an exam", "session", session.ID, "problem", receipt.Problem)
	return false, c.db.MarkSent(ctx, session, false)
}

// sendRemoval leaves a refused removal unsent. It is tried again when either side has restarted.
func (c *courier) sendRemoval(ctx context.Context, next storage.OutgoingSeal) error {
	removal, _, err := c.db.SealAt(ctx, next.Signer, next.Sequence)
	var packed []byte
	if err == nil {
		packed, err = parcel.OfRemoval(removal)
	}
	receipt := fleet.Receipt{Problem: fmt.Sprint(err)}
	if err == nil {
		receipt, err = upload(ctx, c.line, packed)
		if err != nil {
			return err
		}
	}
	if receipt.Accepted() {
		return c.db.MarkRemovalSent(ctx, removal.Link)
	}
	c.link.logger.Error("the seal of a removal is refused", "sequence", next.Sequence, "problem", receipt.Problem)
	c.refusedRemovals = append(c.refusedRemovals, next)
	c.link.view.setRefusedRemovals(len(c.refusedRemovals))
	return nil
}
