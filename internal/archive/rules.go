package archive

import (
	"cmp"
	"encoding/json"

	"examtrack/exam"
	"examtrack/internal/atomicfile"
)

// Rules are what a centre has laid down about scores.
type Rules struct {
	PassMark   int  `json:"pass_mark,omitempty"` // zero if there is none
	LockScores bool `json:"lock_scores,omitempty"`
}

// Check fails with [exam.Forbidden] if the revision would change a score that is locked.
func (rules Rules) Check(s exam.Session, r exam.Revision) error {
	if rules.LockScores && s.State == exam.Scored && r.Score != nil && !r.Repeats(s) {
		return exam.Errorf(exam.Forbidden, "scores_locked", "scores are locked: a sealed one cannot be changed, and the exam can only be voided and retaken")
	}
	return nil
}

// Rules returns the archive's own rules, and in a car its centre's too. A car's own pass mark comes first, because cars differ by subject.
func (a *Archive) Rules() Rules {
	ofCentre := cmp.Or(a.ofCentre.Load(), &Rules{})
	return Rules{PassMark: cmp.Or(a.OwnRules.PassMark, ofCentre.PassMark), LockScores: a.OwnRules.LockScores || ofCentre.LockScores}
}

// RecallCentreRules makes a car keep to what its centre last said, also if it starts while the link is down.
func (a *Archive) RecallCentreRules() {
	rules, _ := atomicfile.ReadJSON[Rules](a.Data.CentreRules()) // the centre says them again
	a.ofCentre.Store(&rules)
}

// TakeCentreRules puts the rules in force, even if it fails to note them for the next start.
func (a *Archive) TakeCentreRules(rules Rules) error {
	if before := a.ofCentre.Swap(&rules); before != nil && *before == rules {
		return nil
	}
	text, _ := json.Marshal(rules) // these always marshal
	return atomicfile.Replace(a.Data.CentreRules(), atomicfile.Shared, atomicfile.Bytes(text))
}
