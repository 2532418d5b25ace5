package web

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/alarm"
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
