package web

import "strconv"

const (
	drawnFigures = 4
	// More ticks, or more values over the bars, would run into each other on a phone.
	mostTicks, mostValues = 8, 7
)

// A chart is one figure of several rows, as bars that begin at zero.
type chart struct {
	Name string
	Top  string // what the full height stands for
	Bars []bar
	// IsDense leaves no room for the values.
	IsDense bool
}

type bar struct {
	figure
	Label, Tick string
	Height      float64 // of 100
}

// chartsOf leaves out a figure that all the rows together do not have, as the pass rate with no pass mark.
func chartsOf(rows []tallyRow, all tallyRow) (charts []chart) {
	mostExams := 1
	for _, row := range rows {
		mostExams = max(mostExams, row.Exams)
	}
	tickEvery := (len(rows) + mostTicks - 1) / mostTicks
	for at, overall := range all.Figures()[:drawnFigures] {
		if overall.Text == "" {
			continue
		}
		c, top := chart{Name: overall.Name, Top: "100%", IsDense: len(rows) > mostValues}, 1.0
		if !overall.isShare {
			c.Top, top = strconv.Itoa(mostExams), float64(mostExams)
		}
		for i, row := range rows {
			b := bar{figure: row.Figures()[at], Label: row.Label}
			b.Height, b.IsAlert = 100*b.value/top, row.StandsOut && b.tellsOfSignal
			if i%tickEvery == 0 {
				b.Tick = row.tick
			}
			c.Bars = append(c.Bars, b)
		}
		charts = append(charts, c)
	}
	return charts
}
