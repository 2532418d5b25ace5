package exam

import (
	"fmt"
	"slices"
)

// Replays returns the finding that session s repeats the positions of an earlier one.
func Replays(s, earlier Session) Finding {
	f := Finding{Kind: ReplayedTrack, Start: instant(s.StartedAt), End: instant(*s.StoppedAt), Detail: earlier.ID.String()}
	f.Message = fmt.Sprintf("the track repeats positions of the earlier session %s, of vehicle %s", earlier.ID, earlier.Vehicle)
	if s.Overlaps(earlier) {
		f.Message = fmt.Sprintf("the track has the positions and the times of session %s, of vehicle %s; either may be the copy", earlier.ID, earlier.Vehicle)
	}
	f.measure()
	return f
}

// Overlaps reports whether two finished sessions ran at the same time. If they also have the same
// positions, one was played back with its own time stamps, and nothing shows which.
func (s Session) Overlaps(other Session) bool {
	if s.StoppedAt == nil || other.StoppedAt == nil {
		return false
	}
	return !s.StartedAt.After(*other.StoppedAt) && !other.StartedAt.After(*s.StoppedAt)
}

// CopyAndOriginal says which of two sessions with the same positions repeats the
// other. Cars deliver in any order, so it is the one that started later. Of two
// that started together, it is the one that arrived later.
func CopyAndOriginal(arrived, stored Session) (copied, original Session) {
	if stored.StartedAt.After(arrived.StartedAt) {
		return stored, arrived
	}
	return arrived, stored
}

// NamesReplay reports whether the car or the centre has already found that the track repeats another.
func (s Summary) NamesReplay() bool {
	return s.Remark != nil || slices.ContainsFunc(s.Report.Findings, func(f Finding) bool { return f.Kind == ReplayedTrack })
}
