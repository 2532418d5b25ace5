package exam

import (
	"cmp"
	"slices"

	"examtrack/nmea"
)

// Item is a part of the exam, as the judging software has marked it.
type Item struct {
	Code      string       `json:"code"`
	Label     string       `json:"label"`
	Start     nmea.Instant `json:"start"`
	DurationS *float64     `json:"duration_s"` // nil if its end was never marked
}

// ItemsOf pairs marks into items. An end goes to the latest open item with its code, or with any code if it has none.
func ItemsOf(marks []Mark) []Item {
	items := []Item{}
	for _, m := range marks {
		if m.Kind == ItemStart {
			items = append(items, Item{Code: m.Code, Label: m.Label, Start: nmea.Instant{UTC: m.At.UTC()}})
		}
		if m.Kind != ItemEnd {
			continue
		}
		for i, item := range slices.Backward(items) {
			if m.Code != "" && m.Code != item.Code {
				continue
			}
			if item.DurationS == nil { // or the end was sent twice
				items[i].DurationS = new(round(m.At.Sub(item.Start.UTC).Seconds(), 3))
				items[i].Label = cmp.Or(item.Label, m.Label)
			}
			break
		}
	}
	return items
}
