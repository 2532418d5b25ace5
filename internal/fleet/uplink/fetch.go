package uplink

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	"examtrack/storage"
)

// byCentre is the actor of a stop that the centre's copy of the exam has shown to be due.
const byCentre = "(centre)"

// errNotNow means that a fetch waits, because storing a whole track would delay the points of a running exam.
var errNotNow = errors.New("an exam is running")

// fetchNext fetches the first thing that the centre has and the car has lost. It reports whether it did.
func (c *courier) fetchNext(ctx context.Context) (fetched bool, err error) {
	if len(c.wanted) == 0 {
		return false, nil
	}
	want := &c.wanted[0]
	if want.WithTrack && c.archive.IsRecording(ctx) {
		return false, nil
	}
	err = c.fetch(ctx, *want)
	_, unusable := errors.AsType[unusableError](err)
	switch {
	case errors.Is(err, storage.ErrNeedsTrack) && !want.WithTrack:
		want.WithTrack = true
		return true, nil
	case errors.Is(err, errNotNow):
		return false, nil
	case unusable || exam.CodeOf(err) == exam.Conflict || errors.Is(err, storage.ErrDamaged):
		c.archive.RaiseOnce(ctx, "centre_differs", uuid.Nil, "the centre has an exam of this car that cannot be taken back: %v", err)
	case errors.Is(err, errMissing) && want.Signer != "":
		c.archive.RaiseOnce(ctx, "centre_differs", uuid.Nil, "the centre lists seal %d of key %s, which this car has lost, and cannot give its exam", want.Sequence, seal.Short(want.Signer))
	case err != nil && !errors.Is(err, errMissing):
		return false, err
	}
	c.wanted = c.wanted[1:]
	return true, nil
}

// unusableError is a parcel from the centre that fails verification.
type unusableError struct{ error }

func (c *courier) fetch(ctx context.Context, want fleet.Want) error {
	packed, err := c.download.get(ctx, c.line, want)
	if err != nil {
		return err
	}
	own := parcel.Sender{Vehicle: c.link.join.Vehicle, Signers: c.archive.OwnKeys()}
	contents, err := parcel.Parcel{SectionReader: io.NewSectionReader(bytes.NewReader(packed), 0, int64(len(packed)))}.Verify(own)
	if err != nil {
		return unusableError{fmt.Errorf("it fails verification: %w", err)}
	}
	if contents.Delivery == nil {
		if err := c.archive.ReceiveRemoval(ctx, contents.Removal, contents.Removed); err != nil {
			return err
		}
		return c.db.MarkRemovalSent(ctx, contents.Removal.Link)
	}
	if want.WithTrack && c.archive.IsRecording(ctx) {
		return errNotNow
	}
	if err := c.archive.KeepDrawings(ctx, contents.Drawings); err != nil {
		return err
	}
	if err := c.takeBack(ctx, *contents.Delivery); err != nil || want.Signer == "" {
		return err
	}
	fetched := []int64{want.Sequence}
	if c.hasRawBytesFor(ctx, contents.Delivery.Record) {
		return c.db.MarkSeals(ctx, want.Signer, nil, fetched) // so that it goes back with them
	}
	return c.db.MarkSeals(ctx, want.Signer, fetched, nil)
}

// hasRawBytesFor reports whether the car has what the centre's copy of an exam has lost.
func (c *courier) hasRawBytesFor(ctx context.Context, theirs exam.Record) bool {
	if !theirs.Summary.Rebuilt {
		return false
	}
	ours, _ := c.db.Summary(ctx, c.archive.StoredAs(ctx, theirs.SignedID(), theirs.Ending())) // the next comparison looks again
	return ours != nil && !ours.Rebuilt
}

func (c *courier) takeBack(ctx context.Context, d storage.Delivery) error {
	isNew, err := c.archive.Receive(ctx, d)
	if errors.Is(err, archive.ErrStillRecording) {
		// The restored database had it running, but it ended long ago.
		if _, err := c.link.car.Stop(ctx, d.SignedID(), nil, byCentre); err != nil {
			return err
		}
		isNew, err = c.archive.Receive(ctx, d)
	}
	if isNew {
		c.archive.Raise(ctx, "database_behind", "the centre had exams or decisions of this car that the database had lost, and the car has got them back")
	}
	return err
}
