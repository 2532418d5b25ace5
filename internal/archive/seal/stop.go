package seal

import (
	"crypto/ed25519"
	"fmt"
	"slices"

	"examtrack/exam"
	"examtrack/nmea"
)

// SignStop returns the record's summary with its signature, which covers the marks so far.
// That is made when the session stops, which may be long before it has a score and a seal.
func (k Key) SignStop(r exam.Record) exam.Summary {
	r.Summary.MarkCount, r.Summary.MarksSHA256 = len(r.Marks), hashMarks(r.Marks)
	r.Summary.Signature = ed25519.Sign(k.private, stopMessage(r))
	return r.Summary
}

// StopHolds reports whether the session and its summary are as one of the signers saw them at the stop.
func StopHolds(signers []string, r exam.Record) bool {
	message := stopMessage(r)
	return slices.ContainsFunc(signers, func(signer string) bool {
		public, err := publicKey(signer)
		return err == nil && ed25519.Verify(public, message, r.Summary.Signature)
	})
}

// stopMarksHold reports whether the record's marks begin with those that its summary names.
func stopMarksHold(r exam.Record) bool {
	count := r.Summary.MarkCount
	return r.Summary.MarksSHA256 == "" || count >= 0 && count <= len(r.Marks) && hashMarks(r.Marks[:count]) == r.Summary.MarksSHA256
}

// The messages below name each value, and do not marshal a struct, so that a field
// added in a later release leaves stored signatures valid.

// stopMessage is of version 1 for a summary that names no marks. No edit can turn one
// version into the other, because each begins with its number.
func stopMessage(r exam.Record) []byte {
	s, summary, report := r.Session, r.Summary, r.Summary.Report
	version := 2
	if summary.MarksSHA256 == "" {
		version = 1
	}
	b := fmt.Appendf(nil, "examtrack stop %d\n%s %x %s %x %x %x %d %s %d %d\n%s %s %d %t\n", version,
		r.SignedID(), s.CandidateID, s.IDType, s.Serial, s.Name, s.Vehicle, s.Attempt, s.Origin, s.StartedAt.UnixMilli(), s.StoppedAt.UnixMilli(),
		summary.TrackSHA256, summary.RawSHA256, report.Points, report.Complete)
	for _, f := range report.Findings {
		b = fmt.Appendf(b, "%s %.3f %d %x\n", f.Kind, f.DurationS, f.Count, f.Message)
	}
	for _, d := range DrawingsIn(summary.Drawings) {
		b = fmt.Appendf(b, "%s %x\n", d.Kind, d.SHA256)
	}
	if version == 1 {
		return b
	}
	b = fmt.Appendf(b, "report %d %g %g %g %d %d\n", report.ComposedPoints, report.RateHz, report.DurationS, report.DistanceM, report.Omitted, len(report.Findings))
	for _, f := range report.Findings {
		b = fmt.Appendf(b, "%s %s %g %x\n", moment(f.Start), moment(f.End), f.DurationS, f.Detail)
	}
	return fmt.Appendf(b, "marks %d %s\n", summary.MarkCount, summary.MarksSHA256)
}

// moment gives a finding's time as its report is stored, so that it is the same when read back.
func moment(at nmea.Optional[nmea.Instant]) []byte {
	text, _ := at.MarshalJSON() // a time always marshals
	return text
}

func hashMarks(marks []exam.Mark) string {
	var b []byte
	for _, m := range marks {
		b = fmt.Appendf(b, "%d %x %x %x %d\n", m.At.UnixMilli(), m.Kind, m.Code, m.Label, m.Deduction)
	}
	return Hash(b)
}
