package catalogue

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"examtrack/exam"
	"examtrack/internal/review"
)

// LeastOfNumber characters of an ID or a serial number are looked for. Fewer would be in most of them.
const LeastOfNumber = 4

// Results are the values of [Query.Result]. "counted" is all but the void exams.
var Results = []string{"counted", "passed", "failed", "scored", "stopped", "recording", "void"}

// The values of [Query.Flag], besides the kinds of flag and of finding.
const (
	AnyFlag    = "any"
	AnyFinding = "finding"
)

// Tracks are the values of [Query.Track].
var Tracks = []string{"complete", "weak"}

// Query selects exams. A field left empty selects all.
type Query struct {
	exam.Filter
	Text               string // a name, or a part of an ID or serial number
	Flag               string
	Result, Track      string
	MinScore, MaxScore *int
	IsExactVehicle     bool // otherwise 1 also finds 01
}

// IsPlain reports whether the query has nothing but its Filter.
func (q Query) IsPlain() bool { return q == Query{Filter: q.Filter} }

// ParseQuery reads a query from values named as in the HTTP API, or returns an [exam.Error] that names the wrong one.
func ParseQuery(get func(name string) string, zone *time.Location) (q Query, err error) {
	q = Query{Text: strings.TrimSpace(get("q")), Flag: get("flag"), Result: get("result"), Track: get("track"), IsExactVehicle: get("exact") == "true"}
	var minErr, maxErr error
	q.Filter, err = exam.ParseFilter(get, zone)
	q.MinScore, minErr = parseBound("score_min", get("score_min"))
	q.MaxScore, maxErr = parseBound("score_max", get("score_max"))
	flags := []string{AnyFlag, AnyFinding}
	for _, kind := range review.Kinds {
		flags = append(flags, string(kind))
	}
	for _, kind := range review.FindingKinds[1:] { // the first is a flag too
		flags = append(flags, string(kind))
	}
	const longestText = 100
	return q, cmp.Or(err, minErr, maxErr, exam.CheckText("q", strings.Join(strings.Fields(q.Text), " "), longestText),
		checkChoice("flag", q.Flag, flags), checkChoice("result", q.Result, Results), checkChoice("track", q.Track, Tracks), q.checkRanges())
}

func parseBound(field, text string) (*int, error) {
	if exam.Tidy(text) == "" {
		return nil, nil
	}
	score, err := exam.ParseScore(text)
	if err != nil {
		return nil, exam.FieldErrorf(field, "score_range", "must be a whole number from 0 to 100")
	}
	return &score, nil
}

func checkChoice(field, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return exam.FieldErrorf(field, "choice", "must be one of %s", strings.Join(choices, ", "))
}

func (q Query) checkRanges() error {
	if q.MinScore != nil && q.MaxScore != nil && *q.MinScore > *q.MaxScore {
		return exam.FieldErrorf("score_min", "scores_swapped", "is above score_max")
	}
	return nil
}

// searchable drops what people type differently each time: spaces, case, width, hyphens, and the dots in a name such as 阿依·买买提.
func searchable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPunct(r) || r == '∙' || r == '⋅' {
			return -1
		}
		return unicode.ToUpper(r)
	}, exam.Tidy(text))
}

// tests returns what an exam must pass to be selected, apart from its dates. The quick tests come first.
func (c *Catalogue) tests(q Query) (tests []func(*review.Exam) bool) {
	add := func(wanted bool, test func(*review.Exam) bool) {
		if wanted {
			tests = append(tests, test)
		}
	}
	add(q.CandidateID != "", func(e *review.Exam) bool { return e.CandidateID == q.CandidateID })
	add(q.Serial != "", func(e *review.Exam) bool { return e.Serial == q.Serial })
	add(q.Vehicle != "", func(e *review.Exam) bool {
		return e.Vehicle == q.Vehicle || !q.IsExactVehicle && strings.TrimLeft(e.Vehicle, "0") == strings.TrimLeft(q.Vehicle, "0")
	})
	add(q.State != "", func(e *review.Exam) bool { return e.State == q.State })
	add(q.Score != nil, func(e *review.Exam) bool { return e.HasScore && int(e.Score) == *q.Score })
	add(q.MinScore != nil, func(e *review.Exam) bool { return e.State == exam.Scored && int(e.Score) >= *q.MinScore })
	add(q.MaxScore != nil, func(e *review.Exam) bool { return e.State == exam.Scored && int(e.Score) <= *q.MaxScore })
	add(q.HasFindings != nil, func(e *review.Exam) bool { return e.HasFindings == *q.HasFindings })
	add(q.Result != "", resultTest(q.Result, c.normsMark))
	add(q.Track == "complete", func(e *review.Exam) bool { return e.IsComplete })
	add(q.Track == "weak", (*review.Exam).IsWeak)
	add(q.Text != "", textTest(q.Text))
	add(q.Flag != "", c.flagTest(q.Flag))
	return tests
}

func resultTest(result string, passMark int) func(*review.Exam) bool {
	switch result {
	case "counted":
		return func(e *review.Exam) bool { return !e.IsVoid() }
	case "passed":
		return func(e *review.Exam) bool { return e.Passed(passMark) }
	case "failed":
		return func(e *review.Exam) bool { return e.State == exam.Scored && !e.Passed(passMark) }
	}
	return func(e *review.Exam) bool { return e.State == exam.State(result) }
}

func textTest(typed string) func(*review.Exam) bool {
	text := searchable(typed)
	mayBeNumber := len([]rune(text)) >= LeastOfNumber
	return func(e *review.Exam) bool {
		return text != "" && strings.Contains(e.Name, text) || mayBeNumber && (strings.Contains(e.CandidateID, text) || strings.Contains(e.Serial, text))
	}
}

func (c *Catalogue) flagTest(flag string) func(*review.Exam) bool {
	kinds := []review.Kind{review.Kind(flag)}
	switch {
	case flag == AnyFinding:
		return func(e *review.Exam) bool { return e.HasFindings }
	case flag == AnyFlag:
		kinds = review.Kinds
	case !slices.Contains(review.Kinds, kinds[0]):
		return review.HasFinding(exam.FindingKind(flag))
	}
	return func(e *review.Exam) bool { return c.hasFlag(e, kinds...) }
}
