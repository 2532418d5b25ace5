package exam

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const maxPage = 500

// Filter selects sessions. A field left empty selects all.
type Filter struct {
	CandidateID, Serial, Vehicle string

	State       State
	From, To    time.Time // the start is at or after From, and before To
	Score       *int
	HasFindings *bool

	Cursor string // from the page before
	Limit  int
}

// Page is part of a search's result, newest first.
type Page struct {
	Sessions []Session `json:"sessions"`
	Next     string    `json:"next"` // the cursor of the next page; empty on the last
}

// ParseFilter reads a filter from values named as in the HTTP API. A date stands
// for that whole day in zone.
func ParseFilter(get func(name string) string, zone *time.Location) (Filter, error) {
	f := Filter{
		CandidateID: Tidy(get("candidate_id")), Serial: Tidy(get("serial")), Vehicle: Tidy(get("vehicle")),
		State: State(get("state")), Cursor: cmp.Or(get("cursor"), get("next")),
	}
	if !slices.Contains([]State{"", Recording, Stopped, Scored, Void}, f.State) {
		return f, FieldErrorf("state", "state", "must be recording, stopped, scored or void")
	}
	var fromErr, toErr error
	f.From, fromErr = parseMoment("from", get("from"), zone, 0)
	f.To, toErr = parseMoment("to", get("to"), zone, 1)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return f, err
	}
	if text := get("score"); text != "" {
		score, err := ParseScore(text)
		if err != nil {
			return f, err
		}
		f.Score = &score
	}
	if text := get("has_findings"); text != "" {
		has, err := strconv.ParseBool(text)
		if err != nil {
			return f, FieldErrorf("has_findings", "boolean", "must be true or false")
		}
		f.HasFindings = &has
	}
	if text := get("limit"); text != "" {
		f.Limit, _ = strconv.Atoi(text)
		if f.Limit < 1 || f.Limit > maxPage {
			return f, FieldErrorf("limit", "limit", "must be from 1 to %d", maxPage)
		}
	}
	return f, nil
}

func parseMoment(field, text string, zone *time.Location, addDays int) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.ParseInLocation(time.DateOnly, text, zone); err == nil {
		return day.AddDate(0, 0, addDays), nil
	}
	// The + of an offset arrives as a space if the URL did not escape it.
	moment, err := time.Parse(time.RFC3339, strings.ReplaceAll(text, " ", "+"))
	if err != nil {
		return moment, FieldErrorf(field, "date", "must be a date such as 2026-01-05, or a time in RFC 3339")
	}
	return moment, nil
}
