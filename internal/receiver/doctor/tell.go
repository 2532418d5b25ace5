package doctor

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/gnsslog"
	"examtrack/nmea"
)

// Tell writes what was heard and what to do, and reports whether it meets the exam rule.
func (h *Heard) Tell(w io.Writer) (meets bool) {
	report, _ := exam.TrackOf(h.points).Judge() // points in memory cannot fail
	report.AddEvents(h.survey.Events())
	if h.lostWith != nil || h.silence > 1500*time.Millisecond {
		report.AddEvents([]exam.Event{{Kind: exam.EventSilentStop, Duration: h.silence}})
	}
	h.describe(w, report)

	var todo []string
	switch unusable := h.survey.Verdict(); {
	case h.survey.Bytes == 0:
		todo = []string{"The receiver sends nothing. Check its power, the cable and the port's name. " +
			"If it was never set up, add --receiver unicore or --receiver bynav, and its --baud."}
	case unusable != nil:
		todo = []string{"There is " + unusable.Error() + "."}
		if h.baud > 0 && h.survey.Sentences+h.survey.Unread == 0 {
			todo = append(todo, "If a rate was given, try --baud auto. Check that the receiver's signal levels (RS-232 or TTL) suit the port.")
		}
	default:
		meets, todo = report.Complete, h.advise(report)
	}
	for _, alarm := range h.notices.Alarms {
		meets, todo = false, slices.Insert(todo, 0, "First: "+alarm.Message+".")
	}
	if meets {
		fmt.Fprintln(w, "\nThis meets the exam rule.")
	} else {
		fmt.Fprintln(w, "\nThis does NOT meet the exam rule.")
	}
	for _, line := range todo {
		fmt.Fprintln(w, "- "+line)
	}
	return meets
}

// load is the share of the line in use. A byte takes ten bits at 8N1.
func (h *Heard) load() float64 {
	if h.baud == 0 {
		return 0
	}
	return float64(h.survey.Bytes) * 10 / h.seconds / float64(h.baud)
}

func (h *Heard) describe(w io.Writer, report exam.Report) {
	row := func(name, format string, args ...any) {
		fmt.Fprintf(w, "%-11s%s\n", name+":", fmt.Sprintf(format, args...))
	}
	row("Heard", "%d bytes in %.1f s", h.survey.Bytes, h.seconds)
	if h.baud > 0 {
		row("Baud", "%d; the line is %.0f%% full", h.baud, 100*h.load())
	}
	row("Sentences", "%s", cmp.Or(names(h.survey.Types), "none"))
	if len(h.survey.UnknownTypes) > 0 {
		row("Unknown", "%s", h.survey.UnknownTypes)
	}
	if len(h.survey.UnreadTypes) > 0 {
		row("Unread", "%s", h.survey.UnreadTypes)
	}
	if lines := h.survey.Sentences + h.survey.Damaged; lines > 0 {
		row("Damaged", "%.1f%% (%d of %d lines)", 100*float64(h.survey.Damaged)/float64(lines), h.survey.Damaged, lines)
	}
	if len(h.points) == 0 {
		return
	}
	last := h.points[max(len(h.points)-2, 0)] // the very last may lack its later sentences
	if !h.survey.Types.HasAny("KSXT") || !last.Composed {
		row("Dialect", "%s", dialectOf(last))
	}
	row("Rate", "%g Hz, by satellite time", report.RateHz)
	row("Fix", "%s%s", qualityWords[last.Quality], satellites(last.Satellites))
	if last.Heading.Valid {
		row("Heading", "%.1f°, %s%s", last.Heading.Value, qualityWords[last.HeadingQuality], satellites(last.HeadingSatellites))
	} else {
		row("Heading", "none")
	}
}

func names(t gnsslog.Tally) string { return strings.Join(t.Types(), ", ") }

var qualityWords = map[nmea.Quality]string{
	nmea.Unstated: "of unstated quality", nmea.NoFix: "none", nmea.Estimated: "estimated, not from satellites", nmea.Single: "single",
	nmea.Differential: "differential", nmea.RTKFloat: "RTK float", nmea.RTKFixed: "RTK fixed",
}

func satellites(n nmea.Optional[int]) string {
	if !n.Valid {
		return ""
	}
	return fmt.Sprintf(", %d satellites", n.Value)
}

func dialectOf(p exam.Point) string {
	if p.Composed {
		return "no KSXT; the track is composed from the other sentences"
	}
	body, digits, _ := strings.Cut(p.Line, "*")
	fields := strings.Split(body, ",")[1:]
	checksum, like := "an XOR", "Unicore's"
	switch {
	case p.Unverified:
		checksum = "no right checksum"
	case len(digits) == 8 && !strings.HasPrefix(digits, "000000"):
		checksum, like = "a CRC-32", "Bynav's"
	}
	switch {
	case len(fields) > 22:
		like = "an exam terminal's"
	case !strings.Contains(fields[0], "."):
		like = "the protocol document's"
	case like == "Unicore's" && (p.Unverified || len(fields) != 21):
		like = "no maker's that is known"
	}
	return fmt.Sprintf("KSXT with %d fields and %s, like %s", len(fields), checksum, like)
}
