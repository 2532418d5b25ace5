package measure

import (
	"cmp"
	"slices"

	"examtrack/exam"
	"examtrack/nmea"
)

// Item is a part of the exam, as the judging software has marked it.
type Item struct {
	Code      string       `json:"code"`
	Label     string       `json:"label"`
	Start     nmea.Instant `json:"start"`
	DurationS *float64     `json:"duration_s"` // nil if its end was never marked
}

// itemsOf gives each end to the latest open item with its code, or with any code if it has none.
func itemsOf(marks []exam.Mark) []Item {
	items := []Item{}
	for _, m := range marks {
		if m.Kind == exam.ItemStart {
			items = append(items, Item{Code: m.Code, Label: m.Label, Start: nmea.Instant{UTC: m.At.UTC()}})
		}
		if m.Kind != exam.ItemEnd {
			continue
		}
		for i, item := range slices.Backward(items) {
			if m.Code != "" && m.Code != item.Code {
				continue
			}
			if item.DurationS == nil { // or the end was sent twice
				items[i].DurationS = new(thousandths(m.At.Sub(item.Start.UTC).Seconds()))
				items[i].Label = cmp.Or(item.Label, m.Label)
			}
			break
		}
	}
	return items
}
