package seal

import (
	"crypto/ed25519"
	"fmt"

	"examtrack/exam"
)

// SignStop signs a session's summary when it stops, which may be long before it has a score and a seal.
func (k Key) SignStop(s exam.Session, summary exam.Summary) []byte {
	return ed25519.Sign(k.private, stopMessage(s, summary))
}

// StopHolds reports whether the session and its summary are as the signer saw them at the stop.
func StopHolds(signer string, s exam.Session, summary exam.Summary) bool {
	public, err := publicKey(signer)
	return err == nil && ed25519.Verify(public, stopMessage(s, summary), summary.Signature)
}

// stopMessage names each value, and does not marshal a struct, so that a field
// added in a later release leaves stored signatures valid.
func stopMessage(s exam.Session, summary exam.Summary) []byte {
	b := fmt.Appendf(nil, "examtrack stop 1\n%s %x %s %x %x %x %d %s %d %d\n%s %s %d %t\n",
		s.ID, s.CandidateID, s.IDType, s.Serial, s.Name, s.Vehicle, s.Attempt, s.Origin, s.StartedAt.UnixMilli(), s.StoppedAt.UnixMilli(),
		summary.TrackSHA256, summary.RawSHA256, summary.Report.Points, summary.Report.Complete)
	for _, f := range summary.Report.Findings {
		b = fmt.Appendf(b, "%s %.3f %d %x\n", f.Kind, f.DurationS, f.Count, f.Message)
	}
	return b
}
