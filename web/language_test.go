package web

import (
	"io/fs"
	"regexp"
	"testing"

	"examtrack/exam"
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
