package web

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/review"
)

// overview sums up the dates that the query names.
func (s *server) overview(c *gin.Context) (dates exam.Filter, o catalogue.Overview, err error) {
	if dates, err = s.dates(c); err != nil {
		return dates, o, err
	}
	o, err = s.Archive.Catalogue.Overview(c.Request.Context(), dates.From, dates.To)
	return dates, o, err
}

// dates reads only from and to.
func (s *server) dates(c *gin.Context) (exam.Filter, error) {
	dates, err := exam.ParseFilter(url.Values{"from": {c.Query("from")}, "to": {c.Query("to")}}.Get, s.Archive.Zone)
	if err == nil && !dates.To.IsZero() && !dates.From.Before(dates.To) {
		err = errDatesSwapped
	}
	return dates, err
}

func (s *server) getOverview(c *gin.Context) error {
	_, o, err := s.overview(c)
	return reply(c, o, err)
}

type overviewView struct {
	catalogue.Overview
	Period       period
	PassMark     int
	All          tallyRow
	ByDay, ByCar breakdown
	StandingOut  []tallyRow
	FlagRows     []flagRow
}

// A breakdown is the same exams by day or by car.
type breakdown struct {
	Name   string
	Rows   []tallyRow
	Charts []chart
}

// A tallyRow is some exams, and the search that finds them.
type tallyRow struct {
	review.Tally
	Label     string
	StandsOut bool
	WeakDays  []string

	tick   string // under its bar
	search url.Values
}

type flagRow struct {
	Kind  review.Kind
	Count int
	URL   string
}

func (s *server) overviewPage(c *gin.Context) error {
	p, err := s.period(c)
	if err != nil {
		return err
	}
	view := overviewView{Period: p, PassMark: s.Archive.Rules().PassMark}
	if view.Overview, err = s.Archive.Catalogue.Overview(c.Request.Context(), p.from, p.to); err != nil {
		return err
	}
	view.All = tallyRow{Tally: view.Total, search: url.Values{"from": {p.First()}, "to": {p.Last()}}}
	view.ByDay, view.ByCar = view.byDay(), view.byCar()
	view.StandingOut = slices.DeleteFunc(slices.Clone(view.ByCar.Rows), func(row tallyRow) bool { return !row.StandsOut })
	for _, kind := range review.Kinds {
		view.FlagRows = append(view.FlagRows, flagRow{kind, view.Flags[kind], view.All.Link("flag", string(kind))})
	}
	return s.render(c, http.StatusOK, "overview", view)
}

// byDay gives the charts a place for every day, and the table a row only for those with an exam.
func (view overviewView) byDay() breakdown {
	b := breakdown{Name: "day"}
	var every []tallyRow
	for _, date := range view.Period.days() {
		day := date.Format(time.DateOnly)
		row := tallyRow{Label: day, tick: strconv.Itoa(date.Day()), search: url.Values{"from": {day}, "to": {day}}}
		if at := slices.IndexFunc(view.Days, func(d catalogue.Day) bool { return d.Day == day }); at >= 0 {
			row.Tally = view.Days[at].Tally
			b.Rows = append(b.Rows, row)
		}
		every = append(every, row)
	}
	b.Charts = chartsOf(every, view.All)
	return b
}

func (view overviewView) byCar() breakdown {
	b := breakdown{Name: "car"}
	for _, v := range view.Vehicles {
		search := maps.Clone(view.All.search)
		search["vehicle"], search["exact"] = []string{v.Vehicle}, []string{"true"}
		b.Rows = append(b.Rows, tallyRow{Tally: v.Tally, Label: v.Vehicle, StandsOut: v.StandsOut, WeakDays: v.WeakDays, tick: v.Vehicle, search: search})
	}
	b.Charts = chartsOf(b.Rows, view.All)
	return b
}

// Link returns the address of the row's exams that also have the given parameters, each a name and a value.
func (row tallyRow) Link(pairs ...string) string {
	search := maps.Clone(row.search)
	for pair := range slices.Chunk(pairs, 2) {
		search.Set(pair[0], pair[1])
	}
	return "/records?" + search.Encode()
}

// A figure is one number of a row.
type figure struct {
	Name    string
	Text    string // empty if there is nothing to take a share of
	Of      string // such as 12/20
	URL     string
	IsAlert bool

	value                  float64
	isShare, tellsOfSignal bool
}

// Figures returns the row's numbers. The first four are also drawn.
func (row tallyRow) Figures() []figure {
	count := func(name string, n int, address string) figure {
		return figure{Name: name, Text: strconv.Itoa(n), URL: address, value: float64(n)}
	}
	passed := figure{Name: "pass_rate", isShare: true}
	if row.Passed != nil {
		passed = share("pass_rate", int64(*row.Passed), int64(row.Scored), row.Link("result", "passed"))
	}
	fixed := share("rtk_fixed", row.FixedPoints, row.Points, row.Link("result", "counted", "flag", string(exam.NotRTKFixed)))
	complete := share("complete", int64(row.Complete), int64(row.Exams), row.Link("result", "counted", "track", "complete"))
	complete.tellsOfSignal, fixed.tellsOfSignal = row.Complete < row.Exams, true
	fixed.Of = "" // millions of points say nothing
	weak := count("weak", row.Weak, row.Link("result", "counted", "track", "weak"))
	weak.IsAlert = row.StandsOut
	return []figure{
		count("exams", row.Exams, row.Link("result", "counted")),
		passed,
		complete,
		fixed,
		weak,
		count("flagged", row.Flagged, row.Link("flag", catalogue.AnyFlag)),
	}
}

// share rounds down, so that only all of them read as 100%.
func share(name string, part, whole int64, address string) figure {
	f := figure{Name: name, URL: address, isShare: true}
	if whole > 0 {
		f.value = float64(part) / float64(whole)
		f.Text, f.Of = fmt.Sprintf("%g%%", math.Floor(float64(1000*part)/float64(whole))/10), fmt.Sprintf("%d/%d", part, whole)
	}
	return f
}
