package storage_test

import (
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestEachSignerHasOneChainThatCannotFork(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	id := stopped(t, db, First, Start).ID
	Equal(t, "with no seal", Must(db.LastLink(t.Context(), "a")), exam.Link{})
	for i, seal := range []exam.Seal{sealOf("a", 2), sealOf("a", 1), sealOf("b", 7)} {
		OK(t, db.Revise(t.Context(), id, exam.Revision{Score: &i, Reason: "again", At: Start}))
		OK(t, db.AddSeal(t.Context(), id, i+1, seal))
		OK(t, db.AddSeal(t.Context(), id, i+1, seal)) // the same seal again is no fork
		Equal(t, "the revision's seal", Must(db.Revisions(t.Context(), id))[i].Seal, seal.File)
	}
	fork := sealOf("a", 2)
	fork.SHA256 = "another"
	Equal(t, "a fork", cause(db.AddSeal(t.Context(), id, 4, fork)), "conflict fork")

	Equal(t, "last", Must(db.LastLink(t.Context(), "a")), sealOf("a", 2).Link)
	Equal(t, "chain", Must(db.Links(t.Context(), "a")), []exam.Link{sealOf("a", 1).Link, sealOf("a", 2).Link})
	Equal(t, "removals", Must(db.Removals(t.Context())), []exam.Seal{})
}
