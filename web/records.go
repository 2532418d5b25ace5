package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/review"
)

type recordsView struct {
	attentionView
	catalogue.Page
	Rows                      []recordRow
	Form                      searchForm
	PassMark                  int
	Problem                   *exam.Error
	FirstURL, NextURL, ZipURL string
}

// attentionView is what waits for an admin.
type attentionView struct {
	ClockJump *archive.ClockJump
	Alarms    []alarm.Alarm
	Unseen    *alarm.Unseen
}

func (s *server) attention() attentionView {
	alarms := s.Archive.Alarms()
	return attentionView{ClockJump: s.Archive.ClockJump(), Alarms: alarms, Unseen: alarm.Summarise(alarms)}
}

type recordRow struct {
	catalogue.Row
	IsBad bool // it has been edited or damaged
	Grade string
}

// searchForm is a search as the page's fields show it.
type searchForm struct {
	Text, Vehicle, From, To, Result, MinScore, MaxScore, Flag, Track string

	IsEmpty, IsTooShort bool
	Results, Tracks     []string
	Flags               []review.Kind
	Findings            []exam.FindingKind
}

// formOf also shows the API's parameters that have no field of their own, as in an old bookmark.
func formOf(get func(string) string, passMark int) searchForm {
	form := searchForm{
		Text: cmp.Or(get("q"), get("candidate_id"), get("serial")), Vehicle: get("vehicle"), From: get("from"), To: get("to"),
		Result: cmp.Or(get("result"), get("state")), MinScore: cmp.Or(get("score_min"), get("score")), MaxScore: cmp.Or(get("score_max"), get("score")),
		Flag: get("flag"), Track: get("track"),
		Results: slices.Clone(catalogue.Results), Tracks: catalogue.Tracks, Flags: review.Kinds, Findings: review.FindingKinds[1:],
	}
	if form.Flag == "" && get("has_findings") == "true" {
		form.Flag = catalogue.AnyFinding
	}
	if passMark == 0 {
		form.Results = slices.DeleteFunc(form.Results, func(result string) bool { return result == "passed" || result == "failed" })
	}
	form.IsEmpty = cmp.Or(form.Text, form.Vehicle, form.From, form.To, form.Result, form.MinScore, form.MaxScore, form.Flag, form.Track) == ""
	form.IsTooShort = form.Text != "" && len(exam.Tidy(form.Text)) < catalogue.LeastOfNumber && len(exam.Tidy(form.Text)) == len([]rune(exam.Tidy(form.Text)))
	return form
}

func (s *server) recordsPage(c *gin.Context) error {
	view, status := recordsView{attentionView: s.attention(), PassMark: s.Archive.Rules().PassMark}, http.StatusOK
	view.Form = formOf(c.Query, view.PassMark)
	q, err := catalogue.ParseQuery(c.Query, s.Archive.Zone)
	if err == nil && !q.To.IsZero() && !q.From.Before(q.To) {
		err = errDatesSwapped
	}
	if err == nil {
		view.Page, err = s.Archive.Catalogue.Search(c.Request.Context(), q)
	}
	view.Problem, _ = errors.AsType[*exam.Error](err)
	if exam.CodeOf(err) == exam.Invalid {
		status = http.StatusBadRequest
	} else if err != nil {
		// The alarms may be about the very page of the database that the list has met.
		s.Logger.Error("the list of exams cannot be read", "error", err)
		view.Problem, status = exam.Errorf(exam.Unavailable, "list", "the list cannot be read"), http.StatusServiceUnavailable
	}
	bad := s.Archive.KnownBad()
	for _, row := range view.Sessions {
		view.Rows = append(view.Rows, recordRow{Row: row, IsBad: row.Unreadable || bad[row.ID.String()], Grade: gradeOf(row.Session, view.PassMark)})
	}
	view.link(c.Request.URL.Query())
	return s.render(c, status, "records", view)
}

var errDatesSwapped = exam.FieldErrorf("from", "dates_swapped", "is after to")

// gradeOf returns "passed", "failed", or "" if nobody can say.
func gradeOf(s exam.Session, passMark int) string {
	switch {
	case passMark == 0 || s.State != exam.Scored || s.Score == nil:
		return ""
	case *s.Score >= passMark:
		return "passed"
	}
	return "failed"
}

func (view *recordsView) link(query url.Values) {
	query.Del("lang")
	query.Del("cursor")
	if view.Skipped > 0 || view.Problem != nil && view.Problem.Field == "cursor" {
		view.FirstURL = "/records?" + query.Encode()
	}
	view.ZipURL = api + "/archive.zip?" + query.Encode()
	if query.Get("vehicle") != "" {
		view.ZipURL += "&order=driven" // so that it takes 1 for 01 as the page does
	}
	if query.Set("cursor", view.Next); view.Next != "" {
		view.NextURL = "/records?" + query.Encode()
	}
}

// WorstFlags returns the first flag of each kind.
func (row recordRow) WorstFlags() []review.Flag {
	return slices.CompactFunc(slices.Clone(row.Flags), func(a, b review.Flag) bool { return a.Kind == b.Kind })
}

// OtherFindings returns the kinds of finding that no flag has named.
func (row recordRow) OtherFindings() []exam.FindingKind {
	return slices.DeleteFunc(slices.Clone(row.FindingKinds), func(kind exam.FindingKind) bool {
		return slices.ContainsFunc(row.Flags, func(f review.Flag) bool { return string(f.Kind) == string(kind) || f.Detail == string(kind) })
	})
}

// Last returns the place of the page's last exam among all that were found.
func (view recordsView) Last() int { return view.Skipped + len(view.Rows) }

// First returns that of its first.
func (view recordsView) First() int { return view.Skipped + 1 }
