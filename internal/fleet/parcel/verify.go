package parcel

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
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
	Drawings [][]byte // the files of those that the session names; nil if they were left out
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
	if c.Drawings, err = verifyDrawings(h.Drawings, d.Summary.Drawings); err != nil {
		return c, err
	}
	d.Links = seal.LinksOf(d.Record)
	if !h.HasTrack {
		return c, nil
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
	case tidied != s.Candidate || s.StoppedAt == nil || s.StoppedAt.IsZero() || s.Attempt < 1 || len(r.Marks) > exam.MaxMarks,
		!slices.Contains([]exam.Origin{exam.FromReceiver, exam.FromSimulator, exam.FromImport}, s.Origin):
		return errors.New("the session is not one that a recorder makes")
	case r.Summary.Rebuilt && len(r.Revisions)+len(r.Rivals) == 0, !r.Summary.Rebuilt && !seal.StopHolds(from.Signers, r):
		return errors.New("the session or its report is not what this car signed at the stop")
	}
	return from.verifySeals(r)
}

func (from Sender) verifySeals(record exam.Record) error {
	for _, r := range slices.Concat(record.Revisions, record.Rivals) {
		if _, err := from.openSeal(r.Seal); err != nil {
			return err
		}
	}
	if differing := seal.Compare(record, from.Signers); len(differing) > 0 {
		return fmt.Errorf("a seal or the stop's signature does not say what the session does: %s", differing)
	}
	// The decisions must be ones that a recorder would have taken, because their scores become file names.
	s := exam.Session{State: exam.Stopped}
	for _, r := range record.Revisions {
		if r.Repeats(s) || r.Check(s) != nil {
			return fmt.Errorf("the seal of revision %d does not say what a session can do", r.Number)
		}
		s = r.Applied(s)
	}
	return nil
}

func verifyDrawings(texts []string, of exam.Drawings) (files [][]byte, err error) {
	named := seal.DrawingsIn(of)
	if slices.ContainsFunc(named, func(d seal.Drawing) bool { return !d.IsWellFormed() }) {
		return nil, errors.New("the session names a car model or a site by something that is no hash")
	}
	if texts != nil {
		files = [][]byte{}
	}
	for _, text := range texts {
		file := []byte(text)
		if hash := seal.Hash(file); hash != of.ModelSHA256 && hash != of.SiteSHA256 {
			return nil, errors.New("a car model or a site is not the one that the car signed at the stop")
		}
		files = append(files, file)
	}
	return files, nil
}

// verifyTrack holds the points and raw bytes against the hashes that the car signed.
// It sets the delivery's fingerprints in the same pass.
func verifyTrack(d *storage.Delivery) (err error) {
	track, raw := sha256.New(), sha256.New()
	points, rawBytes := 0, 0
	d.Prints, err = exam.Track(func(visit func(*exam.Point) error) error {
		return d.Batches(func(b *exam.Batch) error {
			raw.Write(b.Raw)
			points, rawBytes = points+len(b.Points), rawBytes+len(b.Raw)
			for i := range b.Points {
				_, _ = io.WriteString(track, b.Points[i].Line+"\r\n") // a hash never fails
			}
			return exam.TrackOf(b.Points)(visit)
		})
	}).Fingerprints()
	switch {
	case err != nil:
		return fmt.Errorf("it cannot be read: %w", err)
	case d.Summary.Rebuilt && rawBytes > 0:
		return errors.New("it is rebuilt from its files, and yet has raw bytes")
	case d.Summary.Rebuilt && points == 0:
		return nil // only its seals are left
	case hex.EncodeToString(track.Sum(nil)) != d.Summary.TrackSHA256:
		return errors.New("the points are not those that the car signed at the stop")
	case !d.Summary.Rebuilt && hex.EncodeToString(raw.Sum(nil)) != d.Summary.RawSHA256:
		return errors.New("the raw bytes are not those that the car signed at the stop")
	}
	return nil
}
