package exam_test

import (
	"net/url"
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func parseFilter(query string) (exam.Filter, error) {
	return exam.ParseFilter(Must(url.ParseQuery(query)).Get, time.FixedZone("", 8*3600))
}

func TestADateInAFilterStandsForItsWholeLocalDay(t *testing.T) {
	f := Must(parseFilter("from=2026-01-05&to=2026-01-05"))
	Equal(t, "from and to", []string{f.From.UTC().Format(time.DateTime), f.To.UTC().Format(time.DateTime)}, []string{"2026-01-04 16:00:00", "2026-01-05 16:00:00"})
	Equal(t, "a time whose + was not escaped", Must(parseFilter("to=2026-01-05T09:30:00+08:00")).To.UTC(), Start)
}

func TestAFilterTidiesWhatWasTyped(t *testing.T) {
	Equal(t, "filter", Must(parseFilter("vehicle=皖a+01&score=０&has_findings=false&limit=500&next=7")),
		exam.Filter{Vehicle: "皖A01", Score: new(0), HasFindings: new(false), Limit: 500, Cursor: "7"})
}

func TestAWrongFilterNamesItsField(t *testing.T) {
	for query, want := range map[string]string{
		"state=passed": "state state", "from=yesterday": "from date", "to=5/1/2026": "to date", "score=101": "score score_range",
		"has_findings=maybe": "has_findings boolean", "limit=0": "limit limit", "limit=501": "limit limit",
	} {
		t.Run(query, func(t *testing.T) {
			_, err := parseFilter(query)
			Equal(t, "refusal", reasonOf(err), want)
		})
	}
}
