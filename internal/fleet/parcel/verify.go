package parcel

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// Sender is the car that a parcel came from, and the keys that the centre has pinned for it.
type Sender struct {
	Vehicle string
	Signers []string
}

// Contents are what a parcel held: a session or a removal.
type Contents struct {
	Delivery *storage.Delivery
	Removal  exam.Seal
	Removed  []exam.Link
}

// Verify checks all that the parcel claims. Its error says why the parcel must be
// refused; Delivery is then still set if the session could be read.
func (p Parcel) Verify(from Sender) (c Contents, err error) {
	h, err := p.read(nil)
	if err != nil {
		return c, fmt.Errorf("it cannot be read: %w", err)
	}
	if h.Record == nil {
		return from.verifyRemoval(h.Removal)
	}
	d := &storage.Delivery{Record: *h.Record}
	c.Delivery = d
	if err := from.verifySession(d.Record); err != nil {
		return c, err
	}
	d.Links, err = from.verifySeals(d.Record)
	if err != nil || !h.HasTrack {
		return c, err
	}
	d.Batches = func(store func(*exam.Batch) error) error {
		_, err := p.read(store)
		return err
	}
	return c, verifyTrack(d)
}

// openSeal fails unless the seal is whole, and is by one of the car's keys.
func (from Sender) openSeal(file []byte) (seal.Statement, error) {
	st, err := seal.Open(file)
	if err == nil && !slices.Contains(from.Signers, st.Signer) {
		err = fmt.Errorf("a seal is by key %s, which is not this car's", seal.Short(st.Signer))
	}
	return st, err
}

func (from Sender) verifyRemoval(file []byte) (Contents, error) {
	st, err := from.openSeal(file)
	foreign := func(l exam.Link) bool { return !slices.Contains(from.Signers, l.Signer) }
	if err == nil && (st.Session != nil || slices.ContainsFunc(st.Removed, foreign)) {
		err = errors.New("it is no removal of this car's seals")
	}
	return Contents{Removal: exam.Seal{Link: st.Link(file), File: file}, Removed: st.Removed}, err
}

func (from Sender) verifySession(r exam.Record) error {
	s := r.Session
	tidied, err := s.Tidy() // the identities become a file name
	for _, m := range r.Marks {
		err = cmp.Or(err, m.Check())
	}
	switch {
	case s.Vehicle != from.Vehicle:
		return fmt.Errorf("the session is of vehicle %.16q, and a car speaks only as itself", s.Vehicle)
	case err != nil:
		return err
	case tidied != s.Candidate || s.StoppedAt == nil || s.StoppedAt.IsZero() || s.Attempt < 1,
		!slices.Contains([]exam.Origin{exam.FromReceiver, exam.FromSimulator, exam.FromImport}, s.Origin):
		return errors.New("the session is not one that a recorder makes")
	case !slices.ContainsFunc(from.Signers, func(signer string) bool { return seal.StopHolds(signer, s, r.Summary) }):
		return errors.New("the session or its report is not what this car signed at the stop")
	}
	return nil
}

func (from Sender) verifySeals(record exam.Record) (links []exam.Link, err error) {
	var before exam.Revision
	for i, r := range record.Revisions {
		st, err := from.openSeal(r.Seal)
		if err != nil {
			return nil, err
		}
		want := seal.Describe(record.Session, record.Summary, r, before.Seal)
		want.Format, want.Signer, want.Sequence, want.Previous = st.Format, st.Signer, st.Sequence, st.Previous
		if !sameJSON(st, want) || r.Number != i+1 || i > 0 && sameJSON(r.Score, before.Score) {
			return nil, fmt.Errorf("the seal of revision %d does not say what the session does", i+1)
		}
		links = append(links, st.Link(r.Seal))
		before = r
	}
	return links, nil
}

func sameJSON(a, b any) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// verifyTrack holds the points and raw bytes against the hashes that the car signed.
// It sets the delivery's fingerprints in the same pass.
func verifyTrack(d *storage.Delivery) (err error) {
	track, raw := sha256.New(), sha256.New()
	d.Prints, err = exam.Track(func(visit func(*exam.Point) error) error {
		return d.Batches(func(b *exam.Batch) error {
			raw.Write(b.Raw)
			for i := range b.Points {
				_, _ = io.WriteString(track, b.Points[i].Line+"\r\n") // a hash never fails
			}
			return exam.TrackOf(b.Points)(visit)
		})
	}).Fingerprints()
	switch {
	case err != nil:
		return fmt.Errorf("it cannot be read: %w", err)
	case hex.EncodeToString(track.Sum(nil)) != d.Summary.TrackSHA256:
		return errors.New("the points are not those that the car signed at the stop")
	case hex.EncodeToString(raw.Sum(nil)) != d.Summary.RawSHA256:
		return errors.New("the raw bytes are not those that the car signed at the stop")
	}
	return nil
}
