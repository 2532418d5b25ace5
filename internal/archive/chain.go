package archive

import (
	"context"
	"encoding/json"
	"io"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
)

// extendChain signs the next seal and has store keep it. The caller holds the lock.
//
// The chain's end is also noted in a file, so that it goes on, and does not
// begin again, after a database is set aside or an older one is restored.
func (a *Archive) extendChain(ctx context.Context, st seal.Statement, store func(exam.Seal) error) (exam.Seal, error) {
	last, err := a.DB.LastLink(ctx, a.Key.Signer())
	if err != nil {
		return exam.Seal{}, err
	}
	noted, _ := atomicfile.ReadJSON[exam.Link](a.Data.ChainEnd()) // the database alone serves if the note cannot be read
	if noted.Signer == a.Key.Signer() && noted.Sequence > last.Sequence {
		last = noted
	}
	next, err := a.Key.Sign(st, last)
	if err != nil {
		return next, err
	}
	if err := store(next); err != nil {
		return next, err
	}
	return next, atomicfile.Replace(a.Data.ChainEnd(), atomicfile.Shared, func(w io.Writer) error { return json.NewEncoder(w).Encode(next.Link) })
}

// sealRevision returns the file of a revision's new seal. before is the seal of the revision before it, if any.
func (a *Archive) sealRevision(ctx context.Context, s exam.Session, summary *exam.Summary, r exam.Revision, before []byte) ([]byte, error) {
	st := seal.Describe(s, *summary, r, before)
	st.Unconfirmed = !seal.StopHolds(a.Key.Signer(), s, *summary)
	if st.Unconfirmed {
		a.Logger.Error("a session, or the key, has changed since its stop; its seal says so", "session", s.ID)
	}
	made, err := a.extendChain(ctx, st, func(next exam.Seal) error { return a.DB.AddSeal(ctx, s.ID, r.Number, next) })
	return made.File, err
}
