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
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

type recordsView struct {
	exam.Page
	Query                     url.Values
	Problem                   *exam.Error
	FirstURL, NextURL, ZipURL string
	ClockJump                 *archive.ClockJump
	Alarms                    []alarm.Alarm
	Unseen                    *alarm.Unseen
}

func (s *server) recordsPage(c *gin.Context) error {
	view, status := recordsView{Query: c.Request.URL.Query(), ClockJump: s.Archive.ClockJump()}, http.StatusOK
	view.Alarms = s.Archive.Alarms()
	view.Unseen = alarm.Summarise(view.Alarms)
	filter, err := exam.ParseFilter(c.Query, s.Archive.Zone)
	if err == nil {
		view.Page, err = s.db.Sessions(c.Request.Context(), filter)
	}
	view.Problem, _ = errors.AsType[*exam.Error](err)
	if view.Problem != nil {
		status = http.StatusBadRequest
	} else if err != nil {
		// The alarms may be about the very page of the database that the list has met.
		s.Logger.Error("the list of exams cannot be read", "error", err)
		view.Problem, status = exam.Errorf(exam.Unavailable, "list", "the list cannot be read"), http.StatusServiceUnavailable
	}

	query := c.Request.URL.Query()
	query.Del("lang")
	query.Del("cursor")
	view.ZipURL = api + "/archive.zip?" + query.Encode()
	if filter.Cursor != "" {
		view.FirstURL = "/records?" + query.Encode()
	}
	query.Set("cursor", view.Next)
	if view.Next != "" {
		view.NextURL = "/records?" + query.Encode()
	}
	return s.render(c, status, "records", view)
}

type examView struct {
	checkedSession
	Rules     archive.Rules
	API       string
	Report    exam.Report
	Summary   *exam.Summary
	Marks     []exam.Mark
	Revisions []revisionView // with the rivals at the end
}

type revisionView struct {
	exam.Revision
	Stem       string
	Statement  seal.Statement
	Superseded bool
	IsRival    bool
}

// examPage shows what can be read of a bad exam, under a notice that it is one.
func (s *server) examPage(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	ctx := c.Request.Context()
	report, reportErr := s.Archive.Report(ctx, session.ID)
	record, recordErr := s.db.Record(ctx, session.ID)
	view := examView{checkedSession: session, API: api + "/sessions/" + session.ID.String(), Report: report, Marks: record.Marks, Rules: s.Archive.Rules()}
	switch {
	case recordErr == nil:
		view.Summary = &record.Summary
	case errors.Is(recordErr, storage.ErrNoSummary):
		recordErr = nil
	}
	if err := cmp.Or(reportErr, recordErr); err != nil && !session.Seal.Bad() {
		return err
	}
	for i, r := range slices.Concat(record.Revisions, record.Rivals) {
		statement, err := seal.Open(r.Seal)
		if err != nil || statement.Decision == nil {
			statement = seal.Statement{} // the page shows that there is no good seal
		} else {
			r = statement.Revision(r.Seal) // as it was sealed, whatever the database says
		}
		isRival := i >= len(record.Revisions)
		view.Revisions = append(view.Revisions, revisionView{r, cmp.Or(statement.Name, r.Stem(session.Session)), statement, i < len(record.Revisions)-1, isRival})
	}
	return s.render(c, http.StatusOK, "exam", view)
}
