package seal

import (
	"bytes"
	"encoding/json"
	"slices"

	"examtrack/exam"
)

// Part names what can differ between a stored exam and what was signed of it.
type Part string

// The parts. [Compare] finds all but the last two, which take a reading of the track.
const (
	PartSeal     Part = "seal"    // a seal is damaged, or is by a key that is not the exam's recorder's
	PartStop     Part = "stop"    // the signature made at the stop does not hold
	PartSession  Part = "session" // the candidate, the vehicle, the attempt or the times
	PartReport   Part = "report"
	PartMarks    Part = "marks"
	PartScore    Part = "score"    // a decision, its reason, or who made it
	PartDrawings Part = "drawings" // which car model and site it is measured with
	PartPoints   Part = "points"
	PartRaw      Part = "raw"
)

// Compare holds a stopped session's record against its seals, and against the signature
// made at its stop if it has no seal yet. It returns what differs, sorted.
func Compare(r exam.Record, signers []string) []Part {
	var differing []Part
	var before []byte
	for i, revision := range r.Revisions {
		if revision.Seal == nil {
			break // it is about to be made
		}
		differing = append(differing, compareDecision(r, revision, before, signers)...)
		if revision.Number != i+1 {
			differing = append(differing, PartScore)
		}
		before = revision.Seal
	}
	for _, rival := range r.Rivals {
		differing = append(differing, compareRival(r, rival, signers)...)
	}
	if before == nil && len(r.Rivals) == 0 && !StopHolds(signers, r) {
		differing = append(differing, PartStop)
	}
	if !stopMarksHold(r) {
		differing = append(differing, PartMarks)
	}
	slices.Sort(differing)
	return slices.Compact(differing)
}

func compareDecision(r exam.Record, revision exam.Revision, before []byte, signers []string) []Part {
	sealed, err := Open(revision.Seal)
	if err != nil || sealed.Session == nil || !slices.Contains(signers, sealed.Signer) {
		return []Part{PartSeal}
	}
	stored := Describe(r, revision, before)
	return unequal(map[Part]bool{
		// The first release also said that of a session which was only signed under an earlier key.
		PartStop:     !sealed.Unconfirmed || StopHolds(signers, r),
		PartSession:  sameJSON(sealed.Session, stored.Session),
		PartReport:   sameJSON(sealed.Report, stored.Report),
		PartMarks:    sealed.Marks == nil || hashMarks(sealed.Marks) == hashMarks(stored.Marks),
		PartScore:    sameJSON(sealed.Decision, stored.Decision),
		PartPoints:   sealed.TrackSHA256 == stored.TrackSHA256,
		PartDrawings: sealed.Drawings == stored.Drawings,
		PartRaw:      sealed.RawSHA256 == stored.RawSHA256,
		PartSeal:     sealed.namesItsFiles(),
	})
}

// compareRival leaves out the marks and the seal before, which the restored car may not have had.
func compareRival(r exam.Record, rival exam.Revision, signers []string) []Part {
	sealed, err := Open(rival.Seal)
	if err != nil || sealed.Session == nil || !slices.Contains(signers, sealed.Signer) {
		return []Part{PartSeal}
	}
	stored := Describe(r, rival, nil)
	stored.Decision.Supersedes = sealed.Decision.Supersedes
	return unequal(map[Part]bool{
		PartSession: sameJSON(sealed.Session, stored.Session),
		PartScore:   sameJSON(sealed.Decision, stored.Decision),
		PartPoints:  sealed.TrackSHA256 == stored.TrackSHA256,
		PartSeal:    sealed.namesItsFiles(),
	})
}

// namesItsFiles reports whether the names in a revision's seal are those that its facts and its score give.
func (st Statement) namesItsFiles() bool {
	right := Describe(st.Record(), st.Revision(nil), nil)
	return st.Name == right.Name && st.File == right.File && st.Removed == nil
}

func unequal(equal map[Part]bool) (parts []Part) {
	for part, same := range equal {
		if !same {
			parts = append(parts, part)
		}
	}
	return parts
}

func sameJSON(a, b any) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// LinksOf returns the places of a record's seals: its revisions', and then its rivals'. A seal that cannot be read has none.
func LinksOf(r exam.Record) (links []exam.Link) {
	for _, revision := range slices.Concat(r.Revisions, r.Rivals) {
		if st, err := Open(revision.Seal); err == nil {
			links = append(links, st.Link(revision.Seal))
		}
	}
	return links
}

// IsAwaited reports whether one of a record's decisions has no seal yet.
func IsAwaited(r exam.Record) bool {
	return slices.ContainsFunc(r.Revisions, func(revision exam.Revision) bool { return revision.Seal == nil })
}
