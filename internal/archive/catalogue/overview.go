package catalogue

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/internal/review"
)

// Overview sums up the exams of a period.
type Overview struct {
	Total    review.Tally        `json:"total"`
	Days     []Day               `json:"days"`     // those that have an exam, in order
	Vehicles []Vehicle           `json:"vehicles"` // likewise
	Flags    map[review.Kind]int `json:"flags"`    // how many exams have each
	// Unread exams have yet to get the flags that need a reading of the track. Lost is as in [Page].
	Unread int `json:"unread"`
	Lost   int `json:"lost"`
}

// Day is one day's exams.
type Day struct {
	Day string `json:"day"`
	review.Tally
}

// Vehicle is one car's exams.
type Vehicle struct {
	Vehicle string `json:"vehicle"`
	review.Tally
	// StandsOut says that far more of its exams have a weak signal than the other cars' do: over the period, or on WeakDays.
	StandsOut bool     `json:"stands_out"`
	WeakDays  []string `json:"weak_days"`
}

// Overview sums up the exams that started at or after from, and before to. A zero time sets no bound.
func (c *Catalogue) Overview(ctx context.Context, from, to time.Time) (o Overview, err error) {
	o = Overview{Days: []Day{}, Vehicles: []Vehicle{}, Flags: map[review.Kind]int{}}
	for _, kind := range review.Kinds {
		o.Flags[kind] = 0
	}
	cars := map[string]*Vehicle{}
	err = c.with(ctx, func() error {
		if o.Lost = len(c.lost); c.normsMark > 0 {
			o.Total.Passed = new(int)
		}
		for exams := c.between(from, to); len(exams) > 0; {
			year, month, day := time.UnixMilli(exams[0].StartMS).In(c.zone).Date()
			midnight := time.Date(year, month, day+1, 0, 0, 0, 0, c.zone).UnixMilli()
			count := 1
			for count < len(exams) && exams[count].StartMS < midnight {
				count++
			}
			c.addDay(&o, cars, exams[:count])
			exams = exams[count:]
		}
		return nil
	})
	for _, number := range slices.SortedFunc(maps.Keys(cars), CompareVehicles) {
		v := cars[number]
		v.StandsOut = len(v.WeakDays) > 0 || v.Tally.StandsOut(o.Total, review.WeakShareOfPeriod)
		o.Vehicles = append(o.Vehicles, *v)
	}
	return o, err
}

func (c *Catalogue) addDay(o *Overview, cars map[string]*Vehicle, exams []*review.Exam) {
	day := Day{Day: time.UnixMilli(exams[0].StartMS).In(c.zone).Format(time.DateOnly)}
	carsThatDay := map[string]*review.Tally{}
	for _, e := range exams {
		if cars[e.Vehicle] == nil {
			cars[e.Vehicle] = &Vehicle{Vehicle: e.Vehicle, WeakDays: []string{}}
		}
		if carsThatDay[e.Vehicle] == nil {
			carsThatDay[e.Vehicle] = &review.Tally{}
		}
		isFlagged := c.countFlags(e, o.Flags)
		for _, tally := range []*review.Tally{&o.Total, &day.Tally, &cars[e.Vehicle].Tally, carsThatDay[e.Vehicle]} {
			tally.Add(e, c.normsMark, isFlagged)
		}
		if !e.HasFigures && e.State != exam.Recording {
			o.Unread++
		}
	}
	for number, tally := range carsThatDay {
		if tally.StandsOut(day.Tally, review.WeakShareOfDay) {
			cars[number].WeakDays = append(cars[number].WeakDays, day.Day)
		}
	}
	o.Days = append(o.Days, day)
}

func (c *Catalogue) countFlags(e *review.Exam, counts map[review.Kind]int) (isFlagged bool) {
	company := c.companyOf(e)
	for _, kind := range review.Kinds {
		if len(e.FlagsOf(kind, company)) > 0 {
			counts[kind]++
			isFlagged = true
		}
	}
	return isFlagged
}

// CompareVehicles puts car 2 before car 10.
func CompareVehicles(a, b string) int {
	plainA, plainB := strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(plainA), len(plainB)), cmp.Compare(plainA, plainB), cmp.Compare(a, b))
}
