package web

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive/catalogue"
)

// query reads a search, and says whether it needs the catalogue. One that the first release
// could answer keeps that answer and its order, in which no clock has a say.
func (s *server) query(c *gin.Context) (q catalogue.Query, isPlain bool, err error) {
	if q, err = catalogue.ParseQuery(c.Query, s.Archive.Zone); err != nil {
		return q, false, err
	}
	return q, q.IsPlain() && c.Query("order") != "driven" && !s.isUnknownVehicle(c.Request.Context(), q.Vehicle), nil
}

// isUnknownVehicle reports whether no exam has exactly that number, which may then be 1 for 01.
func (s *server) isUnknownVehicle(ctx context.Context, vehicle string) bool {
	if vehicle == "" || strings.Trim(vehicle, "0123456789") != "" {
		return false
	}
	page, err := s.db.Sessions(ctx, exam.Filter{Vehicle: vehicle, Limit: 1})
	return err == nil && len(page.Sessions) == 0
}

func (s *server) listSessions(c *gin.Context) error {
	q, isPlain, err := s.query(c)
	if err != nil {
		return err
	}
	if isPlain {
		page, err := s.db.Sessions(c.Request.Context(), q.Filter)
		return reply(c, page, err)
	}
	page, err := s.Archive.Catalogue.Search(c.Request.Context(), q)
	return reply(c, page, err)
}

func (s *server) listFlags(c *gin.Context) error {
	id, err := sessionID(c)
	if err != nil {
		return err
	}
	flags, err := s.Archive.Catalogue.Flags(c.Request.Context(), id)
	return reply(c, gin.H{"flags": flags}, err)
}

// loggedParameters are those of the searches. Any other could hold anything.
var loggedParameters = strings.Fields("candidate_id serial vehicle state score has_findings from to q flag result track score_min score_max actor action")

// describeSearch words a download's search for the audit log, which holds no ID number and no candidate's name.
func describeSearch(c *gin.Context, what string) string {
	var terms []string
	for _, name := range slices.Sorted(slices.Values(loggedParameters)) {
		switch value := c.Query(name); {
		case value == "":
		case name == "q" && strings.Trim(exam.Tidy(value), "0123456789X") != "":
			terms = append(terms, "q=***")
		case name == "q" || name == "candidate_id":
			terms = append(terms, name+"="+exam.MaskID(exam.Tidy(value)))
		default:
			terms = append(terms, name+"="+value)
		}
	}
	return fmt.Sprintf("%s %.200s", what, strings.Join(terms, "&"))
}
