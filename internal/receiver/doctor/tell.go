package doctor

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

// crowded is the share of a serial line above which bursts begin to queue.
const crowded = 0.7

var advice = map[exam.FindingKind]string{
	exam.LowRate: "The rate is under 5 Hz. Add --receiver unicore or --receiver bynav, or set the receiver to 5 Hz with its maker's tool.",
	exam.Gap:     "Points are missing. Check the cable and its plugs, and that no other program reads the port.",
	exam.NoFix:   "There is no position. Take the car into the open, check the rear antenna's cable, and wait a minute.",
	exam.TimeBackwards: "Time repeats or goes back. Have the receiver send each sentence once an epoch, " +
		"and with hundredths of a second.",
	exam.NotRTKFixed:        "The position is not RTK fixed. Check that corrections arrive from the base station.",
	exam.NoHeading:          "There is no heading. Check the front antenna, and that the receiver sends KSXT or a heading sentence.",
	exam.PositionJump:       "The position jumps. Check the antennas, and move away from buildings and trees.",
	exam.DamagedLines:       "Some lines arrive damaged. Check the cable and its shielding, or use a shorter one.",
	exam.UnverifiedChecksum: "The lines have no right checksum, so damage to them cannot be seen.",
	exam.AssumedDate:        "The receiver sends no date, so the computer's would be used. Turn on KSXT, RMC or ZDA.",
}

// Tell writes what was heard and what to do, and reports whether it meets the exam rule.
func (h *Heard) Tell(w io.Writer) (meets bool) {
	report, _ := exam.TrackOf(h.points).Judge() // points in memory cannot fail
	if h.survey.Damaged > 0 {
		report.AddEvents([]exam.Event{{Kind: exam.EventDamage, Count: h.survey.Damaged}})
	}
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
		if h.baud > 0 && h.survey.Sentences == 0 {
			todo = append(todo, "If a rate was given, try --baud auto. Check that the receiver's signal levels (RS-232 or TTL) suit the port.")
		}
	default:
		meets, todo = report.Complete, h.advise(report)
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

func (h *Heard) advise(report exam.Report) (todo []string) {
	for _, f := range report.Findings {
		if !slices.Contains(todo, advice[f.Kind]) {
			todo = append(todo, advice[f.Kind])
		}
	}
	if h.load() > crowded {
		todo = append(todo, "The line is nearly full. Raise the baud rate, or turn off the sentences that nobody needs.")
	}
	if h.lostWith != nil {
		todo = append(todo, fmt.Sprintf("The connection ended early: %v.", h.lostWith))
	}
	return todo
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
	row("Sentences", "%s", cmp.Or(strings.Join(h.survey.Types, ", "), "none"))
	if lines := h.survey.Sentences + h.survey.Damaged; lines > 0 {
		row("Damaged", "%.1f%% (%d of %d lines)", 100*float64(h.survey.Damaged)/float64(lines), h.survey.Damaged, lines)
	}
	if len(h.points) == 0 {
		return
	}
	last := h.points[max(len(h.points)-2, 0)] // the very last may lack its later sentences
	row("Dialect", "%s", dialectOf(last))
	row("Rate", "%g Hz, by satellite time", report.RateHz)
	row("Fix", "%s%s", qualityWords[last.Quality], satellites(last.Satellites))
	if last.Heading.Valid {
		row("Heading", "%.1f°, %s%s", last.Heading.Value, qualityWords[last.HeadingQuality], satellites(last.HeadingSatellites))
	} else {
		row("Heading", "none")
	}
}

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
