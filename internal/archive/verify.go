package archive

import (
	"context"
	"io"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// Verify checks files that a user has brought against their seals. It trusts this archive's keys, and at a centre its
// cars'. A good file whose exam has been decided again here since gets a remark. It stops early if ctx ends.
func (a *Archive) Verify(ctx context.Context, files map[string]seal.Opener) (seal.Verdict, error) {
	trusted, err := a.allTrusted()
	if err != nil {
		return seal.Verdict{}, err
	}
	if len(trusted) == 0 { // which would allow any key
		return seal.Verdict{}, exam.Errorf(exam.Unavailable, "no_keys", "this archive knows no key")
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
	verdict := seal.Verify(stoppable, seal.Trust{Signers: trusted})
	for i, o := range verdict.Outcomes {
		if o.Err == nil && !slices.Contains(o.Remarks, seal.Superseded) && a.hasSuperseded(ctx, o) {
			verdict.Outcomes[i].Remarks = append(o.Remarks, seal.Remark{Kind: "superseded_since", Text: "this archive holds a later decision on the exam"})
		}
	}
	return verdict, ctx.Err()
}

func (a *Archive) hasSuperseded(ctx context.Context, o seal.Outcome) bool {
	revisions, _ := a.DB.Revisions(ctx, o.Session()) // it only adds a remark
	at := slices.IndexFunc(revisions, func(r exam.Revision) bool { return seal.Hash(r.Seal) == o.Link.SHA256 })
	return at >= 0 && at < len(revisions)-1
}
