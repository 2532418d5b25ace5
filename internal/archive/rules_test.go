package archive_test

import (
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestALockedScoreCanOnlyBeVoided(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{OwnRules: archive.Rules{LockScores: true}})
	id := revise(t, a, rig.Settled(t, a, rig.Exam{}).ID, new(90)).ID
	_, err := a.Revise(t.Context(), id, exam.Revision{Score: new(80), Reason: "appeal"})
	Equal(t, "a change", exam.CodeOf(err), exam.Forbidden)
	Equal(t, "a repeat", revise(t, a, id, new(90)).Score, new(90))
	Equal(t, "a void", revise(t, a, id, nil).State, exam.Void)
}

func TestACarKeepsItsCentresRulesThroughARestart(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{OwnRules: archive.Rules{PassMark: 90}})
	OK(t, a.TakeCentreRules(archive.Rules{PassMark: 80, LockScores: true}))
	a = rig.Restart(t, a, func() {})
	Equal(t, "with no centre", a.Rules(), archive.Rules{PassMark: 90})
	a.RecallCentreRules()
	Equal(t, "joined", a.Rules(), archive.Rules{PassMark: 90, LockScores: true})
}
