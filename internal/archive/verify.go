package archive

import (
	"context"
	"io"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// Verified is a verdict, with what this archive knows of its files.
type Verified struct {
	seal.Verdict
	Sessions map[string]uuid.UUID // by a file's path: the stored exam that has its seal
}

// Verify checks files that a user has brought against their seals. It trusts this archive's keys, and at a centre its
// cars'. A good file that no longer counts here gets a remark. It stops early if ctx ends.
func (a *Archive) Verify(ctx context.Context, files map[string]seal.Opener) (Verified, error) {
	trusted, err := a.allTrusted()
	if err != nil {
		return Verified{}, err
	}
	if len(trusted) == 0 { // which would allow any key
		return Verified{}, exam.Errorf(exam.Unavailable, "no_keys", "this archive knows no key")
	}
	stoppable := map[string]seal.Opener{}
	for name, open := range files {
		stoppable[name] = func() (io.ReadCloser, error) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			return open()
		}
	}
	v := Verified{seal.Verify(stoppable, seal.Trust{Signers: trusted}), map[string]uuid.UUID{}}
	for i, o := range v.Outcomes {
		id, remark := a.standingOf(ctx, o)
		if id != uuid.Nil {
			v.Sessions[o.Path] = id
		}
		if remark != nil && o.Err == nil && !slices.Contains(o.Remarks, seal.Superseded) && !slices.Contains(o.Remarks, seal.Rival) {
			v.Outcomes[i].Remarks = append(v.Outcomes[i].Remarks, *remark)
		}
	}
	return v, ctx.Err()
}

// standingOf finds the stored exam that has a file's seal, and says so if that decision does not count.
func (a *Archive) standingOf(ctx context.Context, o seal.Outcome) (uuid.UUID, *seal.Remark) {
	isIts := func(r exam.Revision) bool { return seal.Hash(r.Seal) == o.Link.SHA256 }
	twins, _ := a.DB.Twins(ctx, o.Session()) // the verdict stands without this
	for _, id := range twins {
		record, _ := a.DB.Record(ctx, id)
		switch at := slices.IndexFunc(record.Revisions, isIts); {
		case at >= 0 && at < len(record.Revisions)-1:
			return id, &seal.Remark{Kind: "superseded_since", Text: "this archive holds a later decision on the exam"}
		case at >= 0:
			return id, nil
		case slices.ContainsFunc(record.Rivals, isIts):
			return id, &seal.Rival
		}
	}
	return uuid.Nil, nil
}
