package web

import (
	"context"
	"fmt"
	"maps"
	"net/url"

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
	switch c.Query("order") {
	case "driven":
		return q, false, nil
	case "":
		return q, q.IsPlain() && !s.isUnknownVehicle(c.Request.Context(), q.Vehicle), nil
	}
	return q, false, exam.FieldErrorf("order", "choice", `must be "driven", or be left out`)
}

// isUnknownVehicle reports whether no exam has exactly that number, which may then be 1 for 01.
func (s *server) isUnknownVehicle(ctx context.Context, vehicle string) bool {
	if vehicle == "" {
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

// describeSearch words a download's search for the audit log, which holds no ID number and no name.
func describeSearch(c *gin.Context, what string) string {
	query := c.Request.URL.Query()
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	for _, name := range []string{"candidate_id", "q"} {
		if query.Has(name) {
			query.Set(name, exam.MaskID(exam.Tidy(query.Get(name))))
		}
	}
	search, _ := url.QueryUnescape(query.Encode()) // undoes Encode
	return fmt.Sprintf("%s %.200s", what, search)
}
