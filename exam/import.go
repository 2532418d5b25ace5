package exam

import "time"

// SameImport reports whether two finished sessions may come from importing the same
// file: they have the same identities, times and count of points. Their lines and scores may still differ.
func SameImport(a, b Session) bool {
	if a.Origin != FromImport || b.Origin != FromImport || a.StoppedAt == nil || b.StoppedAt == nil {
		return false
	}
	sameExam := a.CandidateID == b.CandidateID && a.Serial == b.Serial && a.Vehicle == b.Vehicle
	sameTrack := sameMillisecond(a.StartedAt, b.StartedAt) && sameMillisecond(*a.StoppedAt, *b.StoppedAt) && a.Points == b.Points
	return sameExam && sameTrack
}

// sameMillisecond compares times as precisely as they are stored.
func sameMillisecond(a, b time.Time) bool { return a.UnixMilli() == b.UnixMilli() }
