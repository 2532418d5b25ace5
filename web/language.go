package web

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"golang.org/x/text/language"

	"examtrack/exam"
)

// languages are in the order of each entry in text.json. The first is the default.
var languages = []string{"zh", "en"}

//go:embed text.json
var textJSON []byte

// texts holds every word of the pages in one language, for templates and scripts alike.
type texts map[string]string

func loadTexts(lang string) texts {
	var all map[string][2]string
	if err := json.Unmarshal(textJSON, &all); err != nil {
		panic(err)
	}
	t := texts{}
	for key, both := range all {
		t[key] = both[slices.Index(languages, lang)]
	}
	return t
}

// say returns the text of key, with {0}, {1}, … replaced by the arguments.
func (t texts) say(key string, args ...any) (string, error) {
	text, ok := t[key]
	if !ok {
		return "", fmt.Errorf("text.json has no %q", key)
	}
	var pairs []string
	for i, arg := range args {
		pairs = append(pairs, fmt.Sprintf("{%d}", i), fmt.Sprint(arg))
	}
	return strings.NewReplacer(pairs...).Replace(text), nil
}

// explain is the twin of explain in text.js.
func (t texts) explain(e *exam.Error) string {
	if text, err := t.say("error."+e.Reason, t["field."+e.Field]); err == nil {
		return text
	}
	return e.Message
}

// languageOf follows the switch, then the browser.
func languageOf(c *gin.Context) string { return cmp.Or(wantedLanguage(c), languages[0]) }

// textsOfAnswer are for the sentences in an answer of the API. A program that names no language gets English, as in every failure.
func (s *server) textsOfAnswer(c *gin.Context) texts { return s.texts[cmp.Or(wantedLanguage(c), "en")] }

func wantedLanguage(c *gin.Context) string {
	if chosen := c.Query("lang"); slices.Contains(languages, chosen) {
		setCookie(c, "lang", chosen, 365*24*time.Hour)
		return chosen
	}
	if kept, _ := c.Cookie("lang"); slices.Contains(languages, kept) {
		return kept
	}
	wanted, _, _ := language.ParseAcceptLanguage(c.GetHeader("Accept-Language")) // none, if it does not parse
	for _, tag := range wanted {
		if base, _ := tag.Base(); slices.Contains(languages, base.String()) {
			return base.String()
		}
	}
	return ""
}
