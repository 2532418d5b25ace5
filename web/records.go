package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
)

type recordsView struct {
	exam.Page
	Query                     url.Values
	Problem                   *exam.Error
	FirstURL, NextURL, ZipURL string
	ClockJump                 *archive.ClockJump
}

func (s *server) recordsPage(c *gin.Context) error {
	view, status := recordsView{Query: c.Request.URL.Query(), ClockJump: s.Archive.ClockJump()}, http.StatusOK
	filter, err := exam.ParseFilter(c.Query, s.Archive.Zone)
	if err == nil {
		view.Page, err = s.db.Sessions(c.Request.Context(), filter)
	}
	view.Problem, _ = errors.AsType[*exam.Error](err)
	if view.Problem != nil {
		status = http.StatusBadRequest
	} else if err != nil {
		return err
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
	exam.Session
	API       string
	Report    exam.Report
	Summary   *exam.Summary
	Marks     []exam.Mark
	Revisions []revisionView
}

type revisionView struct {
	exam.Revision
	Stem       string
	Statement  seal.Statement
	Superseded bool
}

func (s *server) examPage(c *gin.Context) error {
	session, err := s.session(c)
	if err != nil {
		return err
	}
	ctx := c.Request.Context()
	report, reportErr := s.Archive.Report(ctx, session.ID)
	summary, summaryErr := s.db.Summary(ctx, session.ID)
	marks, marksErr := s.db.Marks(ctx, session.ID)
	revisions, revisionsErr := s.db.Revisions(ctx, session.ID)
	if err := cmp.Or(reportErr, summaryErr, marksErr, revisionsErr); err != nil {
		return err
	}
	view := examView{Session: session, API: api + "/sessions/" + session.ID.String(), Report: report, Summary: summary, Marks: marks}
	for _, r := range revisions {
		statement, err := seal.Open(r.Seal)
		if err != nil {
			statement = seal.Statement{} // the page shows that there is no good seal
		}
		view.Revisions = append(view.Revisions, revisionView{r, r.Stem(session), statement, r.Number < len(revisions)})
	}
	return s.render(c, http.StatusOK, "exam", view)
}
