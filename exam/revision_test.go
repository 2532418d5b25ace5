package exam_test

import (
	"errors"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func reasonOf(err error) string {
	if wrong, ok := errors.AsType[*exam.Error](err); ok {
		return strings.TrimSpace(wrong.Field + " " + wrong.Reason)
	}
	return ""
}

var (
	recording = exam.Session{State: exam.Recording}
	stopped   = exam.Session{State: exam.Stopped}
	scored80  = exam.Session{State: exam.Scored, Score: new(80)}
	voided    = exam.Session{State: exam.Void, Score: new(80)}
)

func TestWhichRevisionMayFollowWhichState(t *testing.T) {
	for name, c := range map[string]struct {
		session  exam.Session
		revision exam.Revision
		refusal  string
	}{
		"a first score needs no reason": {stopped, exam.Revision{Score: new(0)}, ""},
		"a rescore needs one":           {scored80, exam.Revision{Score: new(90)}, "reason required"},
		"a rescore with one":            {scored80, exam.Revision{Score: new(90), Reason: "typo"}, ""},
		"a void needs one":              {stopped, exam.Revision{}, "reason required"},
		"a void with one":               {scored80, exam.Revision{Reason: "another drove"}, ""},
		"not while recording":           {recording, exam.Revision{Score: new(90)}, "still_recording"},
		"not after a void":              {voided, exam.Revision{Score: new(90), Reason: "late"}, "void"},
		"not over 100":                  {stopped, exam.Revision{Score: new(101)}, "score score_range"},
		"not with a long reason":        {stopped, exam.Revision{Reason: strings.Repeat("长", 501)}, "reason too_long"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "refusal", reasonOf(c.revision.Check(c.session)), c.refusal) })
	}
}

func TestARevisionRepeatsOnlyWhatAlreadyHolds(t *testing.T) {
	for name, c := range map[string]struct {
		session exam.Session
		score   *int
		want    bool
	}{
		"the same score":          {scored80, new(80), true},
		"another score":           {scored80, new(90), false},
		"a first score":           {stopped, new(0), false},
		"a second void":           {voided, nil, true},
		"a first void":            {scored80, nil, false},
		"the score before a void": {voided, new(80), false},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "repeats", exam.Revision{Score: c.score}.Repeats(c.session), c.want) })
	}
}

func TestTheAuditLogNamesEachKindOfRevision(t *testing.T) {
	for want, c := range map[string]struct {
		session  exam.Session
		revision exam.Revision
	}{
		"score 0":               {stopped, exam.Revision{Score: new(0)}},
		"rescore 80 → 90: typo": {scored80, exam.Revision{Score: new(90), Reason: "typo"}},
		"void another drove":    {scored80, exam.Revision{Reason: "another drove"}},
	} {
		t.Run(want, func(t *testing.T) {
			entry := c.revision.Audit(c.session)
			Equal(t, "entry", entry.Action+" "+entry.Detail, want)
		})
	}
}

func TestFilesAreNamedForIDSerialVehicleAndResult(t *testing.T) {
	const stem = "999999199001010016-0260105000001-02-"
	s := exam.Session{Candidate: First, Vehicle: "02"}
	Equal(t, "no score", s.Stem(), stem+"unscored")
	Equal(t, "a score of 0", s.NameFor(0), stem+"0.txt")
	Equal(t, "void", exam.Revision{}.Stem(s), stem+"void")
}

func TestAnIDTypedInAReasonIsMaskedForTheAuditLog(t *testing.T) {
	s := exam.Session{Candidate: exam.Candidate{CandidateID: "E1234567"}}
	for typed, want := range map[string]string{
		"应为999999199502020028，录错":     "应为9999**********0028，录错",
		"ID99999919950202002x":        "ID9999**********002x",
		"999999 19950202 0028":        "9999************0028",
		"９９９９９９１９９５０２０２００２８":          "９９９９**********００２８",
		"999999950202002":             "999*********002",
		"not e1234567":                "not e1****67",
		"0260105000002 on 2026-01-05": "0260105000002 on 2026-01-05",
	} {
		Equal(t, "detail", exam.Revision{Reason: typed}.Audit(s).Detail, want)
	}
}
