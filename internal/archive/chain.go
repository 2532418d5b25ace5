package archive

import (
	"context"
	"encoding/json"
	"io"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
)

// extendChain signs the next seal and has store keep it. The caller holds the lock.
//
// The chain's end is also noted in a file, and looked for among the seals on disk, so that
// it goes on, and does not fork, after a database is set aside or an older one is restored.
func (a *Archive) extendChain(ctx context.Context, st seal.Statement, store func(exam.Seal) error) (exam.Seal, error) {
	last, err := a.DB.LastLink(ctx, a.Key.Signer())
	if err != nil {
		return exam.Seal{}, err
	}
	noted := chainEndIn(a.Data)
	onDisk, err := a.chainEndOnDisk(ctx, noted.Signer != a.Key.Signer())
	if err != nil {
		return exam.Seal{}, err
	}
	for _, end := range []exam.Link{noted, onDisk} {
		if end.Signer == a.Key.Signer() && end.Sequence > last.Sequence {
			last = end
		}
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

// chainEndIn returns the note of the newest seal. It is zero if that cannot be read, and the database and the seals on disk then serve.
func chainEndIn(data datadir.Dir) exam.Link {
	noted, _ := atomicfile.ReadJSON[exam.Link](data.ChainEnd())
	return noted
}

// sealRevision returns the file of a new seal for the record's revision at that index. Those before it are sealed.
func (a *Archive) sealRevision(ctx context.Context, record exam.Record, index int) ([]byte, error) {
	id, r := record.Session.ID, record.Revisions[index]
	var before []byte
	if index > 0 {
		before = record.Revisions[index-1].Seal
	}
	st := seal.Describe(record, r, before)
	st.Unconfirmed = len(seal.Compare(record, a.OwnKeys())) > 0
	if st.Unconfirmed {
		a.RaiseOnce(ctx, "exam_damaged", id, "the session with serial number %s has changed since its stop, or its key is unknown; its new seal says so", record.Session.Serial)
	}
	made, err := a.extendChain(ctx, st, func(next exam.Seal) error { return a.DB.AddSeal(ctx, id, r.Number, next) })
	return made.File, err
}
