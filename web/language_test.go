package web

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
)

func TestEveryWordOfThePagesIsInBothLanguages(t *testing.T) {
	zh, en := loadTexts("zh"), loadTexts("en")
	for key := range zh {
		Equal(t, key+" is empty", zh[key] == "" || en[key] == "", false)
	}
	used := regexp.MustCompile(`\bt[ (]"([\w.]+)"`)
	for _, name := range Must(fs.Glob(files, "*/*")) {
		t.Run(name, func(t *testing.T) {
			for _, match := range used.FindAllStringSubmatch(string(Must(files.ReadFile(name))), -1) {
				Equal(t, match[1]+" is in text.json", zh[match[1]] != "", true)
			}
		})
	}
}

func TestTheLanguageFollowsTheSwitchThenTheBrowser(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	const chinese, english = "<title>登录", "<title>Log in"
	for name, c := range map[string]struct{ query, kept, browser, want string }{
		"nothing":                      {"", "", "", chinese},
		"a language that we lack":      {"", "", "fr", chinese},
		"the browser's second choice":  {"", "", "fr,en-GB;q=0.8", english},
		"the browser's first choice":   {"", "", "zh-TW,en;q=0.5", chinese},
		"an earlier switch":            {"", "en", "zh", english},
		"the switch":                   {"zh", "en", "en", chinese},
		"a switch to one that we lack": {"fr", "de", "en", english},
	} {
		t.Run(name, func(t *testing.T) {
			page := f.get(t, "/login?lang="+c.query, header("Cookie", "lang="+c.kept), header("Accept-Language", c.browser))
			Contains(t, page.is(t, "200"), c.want)
		})
	}
	t.Run("the switch is remembered, and keeps the query", func(t *testing.T) {
		page := f.get(t, "/login?lang=en&next=/audit")
		Contains(t, page.is(t, "200"), `href="?lang=zh&amp;next=%2Faudit"`)
		Contains(t, f.get(t, "/login", cookie(page.cookies()[0])).is(t, "200"), english)
	})
}

func TestErrorsAndFindingsGetTheMostExactWords(t *testing.T) {
	en := loadTexts("en")
	for name, c := range map[string]struct{ got, want string }{
		"an error with its field": {en.explain(&exam.Error{Reason: "required", Field: "score"}), en["field.score"] + " is required."},
		"an error with no text":   {en.explain(&exam.Error{Reason: "new", Message: "its own"}), "its own"},
		"a finding with a detail": {en.finding(exam.Finding{Kind: exam.Gap, Detail: "overflow", Count: 7}), "The disk failed for so long that 7 points were lost."},
		"a detail with no text":   {en.finding(exam.Finding{Kind: exam.Gap, Detail: "new", DurationS: 1.5}), "No point for 1.5 s."},
		"a finding with no text":  {en.finding(exam.Finding{Kind: "new", Message: "its own"}), "its own"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "words", c.got, c.want) })
	}
}

// The texts of these are looked up by names that only the code of other packages spells out.
func TestEveryKindOfFindingFlagProblemAndActorHasItsWords(t *testing.T) {
	zh := loadTexts("zh")
	for pattern, keys := range map[string][]string{
		`../exam/report.go FindingKind = "(\w+)"`:                         {"finding.%s"},
		`../internal/review/flag.go Kind = "(\w+)"`:                       {"flag.%s", "flag.%s.rule"},
		`../internal/archive/seal/*.go problem(?:About)?\("(\w+)", "[^t]`: {"verify.%s"},
		`../internal/archive/seal/*.go Remark\{+"(\w+)"`:                  {"remark.%s"},
		`../*/*.go [ =]"(\([a-z ]+\))"`:                                   {"actor.%s"},
		`../*/*/*.go [ =]"(\([a-z ]+\))"`:                                 {"actor.%s"},
	} {
		glob, expression, _ := strings.Cut(pattern, " ")
		found := 0
		for _, name := range Must(filepath.Glob(glob)) {
			for _, match := range regexp.MustCompile(expression).FindAllStringSubmatch(string(Must(os.ReadFile(name))), -1) {
				for _, key := range keys {
					Equal(t, fmt.Sprintf(key, match[1])+" is in text.json", zh[fmt.Sprintf(key, match[1])] != "", true)
				}
				if keys[0] == "finding.%s" {
					Equal(t, match[1]+" can be searched for", slices.Contains(review.FindingKinds, exam.FindingKind(match[1])), true)
				}
				found++
			}
		}
		Equal(t, pattern+" finds names", found > 0, true)
	}
	for _, f := range []review.Flag{
		{Kind: review.ReplayedTrack}, {Kind: review.ReplayedTrack, OtherVehicle: "02"}, {Kind: review.TwoCars}, {Kind: review.TooShort}, {Kind: review.ScoreMismatch},
		{Kind: review.ItemTime, Detail: "short"}, {Kind: review.ItemTime, Detail: "long"}, {Kind: review.ItemTime, Detail: "still"},
		{Kind: review.Incomplete}, {Kind: review.Corrected}, {Kind: review.Cancelled},
	} {
		Equal(t, fmt.Sprint(f, " has words"), zh.flag(f) != "", true)
	}
	Equal(t, "a short drive", loadTexts("en").flag(review.Flag{Kind: review.TooShort, Value: 38, Expected: 640}), "38 m, where passed exams drive 640 m")
}
