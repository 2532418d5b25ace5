package web

import (
	"cmp"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive/catalogue"
)

// A period is a day, a week from Monday, or a month.
type period struct {
	Kind string
	Date time.Time // any day in it, as the user chose it

	from, to time.Time // midnights; to is the first after it
}

func periodAround(kind string, date time.Time) (period, error) {
	year, month, day := date.Date()
	midnight := func(day int) time.Time { return time.Date(year, month, day, 0, 0, 0, 0, date.Location()) }
	p := period{Kind: kind, Date: date}
	switch kind {
	case "day":
		p.from, p.to = midnight(day), midnight(day+1)
	case "week":
		monday := day - (int(date.Weekday())+6)%7
		p.from, p.to = midnight(monday), midnight(monday+7)
	case "month":
		p.from, p.to = midnight(1), midnight(1).AddDate(0, 1, 0)
	default:
		return p, exam.FieldErrorf("period", "choice", "must be day, week or month")
	}
	return p, nil
}

// period reads the page's period. With no date it is the present one, or the last that has an exam if the present one has none.
func (s *server) period(c *gin.Context) (period, error) {
	kind, zone := cmp.Or(c.Query("period"), "month"), s.Archive.Zone
	if typed := c.Query("date"); typed != "" {
		date, err := time.ParseInLocation(time.DateOnly, typed, zone)
		if err != nil || date.Year() < 1970 {
			return period{}, exam.FieldErrorf("date", "date", "must be a date such as 2026-01-05")
		}
		return periodAround(kind, date)
	}
	present, err := periodAround(kind, s.station.Now().In(zone))
	if err != nil {
		return present, err
	}
	newest, err := s.Archive.Catalogue.Search(c.Request.Context(), catalogue.Query{Filter: exam.Filter{To: present.to, Limit: 1}})
	if err != nil || newest.Total == 0 || len(newest.Sessions) == 0 || !newest.Sessions[0].StartedAt.Before(present.from) {
		return present, err
	}
	return periodAround(kind, newest.Sessions[0].StartedAt.In(zone))
}

// First returns the period's first day.
func (p period) First() string { return p.from.Format(time.DateOnly) }

// Last returns its last day.
func (p period) Last() string { return p.to.AddDate(0, 0, -1).Format(time.DateOnly) }

// Before returns the address of the overview of the period before.
func (p period) Before() string { return overviewURL(p.Kind, p.from.AddDate(0, 0, -1)) }

// After returns that of the one after.
func (p period) After() string { return overviewURL(p.Kind, p.to) }

// As returns that of another kind of period around the same date.
func (p period) As(kind string) string { return overviewURL(kind, p.Date) }

func overviewURL(kind string, date time.Time) string {
	return "/overview?" + url.Values{"period": {kind}, "date": {date.Format(time.DateOnly)}}.Encode()
}

func (p period) days() (days []time.Time) {
	for day := p.from; day.Before(p.to); day = day.AddDate(0, 0, 1) {
		days = append(days, day)
	}
	return days
}
