package doctor

import (
	"fmt"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/recorder"
)

// crowded is the share of a serial line above which bursts begin to queue.
const crowded = 0.7

// headingTypes are the sentences that can give a track its heading.
var headingTypes = []string{
	"KSXT", "HDT", "THS", "HPR", "ATR", "FPD", "HPD", "CHC", "YBM", "ORI", "TRA",
	"PASHR", "PTNL,AVR", "PQTMTAR", "HEADINGA", "HEADING3A", "UNIHEADINGA",
}

var usualAdvice = map[exam.FindingKind]string{
	exam.LowRate: "The rate is under 5 Hz. Add --receiver unicore or --receiver bynav, or set the receiver to 5 Hz with its maker's tool.",
	exam.Gap:     "Points are missing. Check the cable and its plugs, and that no other program reads the port.",
	exam.NoFix:   "There is no position. Take the car into the open, check the rear antenna's cable, and wait a minute.",
	exam.TimeBackwards: "Time repeats or goes back. Have the receiver send each sentence once an epoch, " +
		"and with hundredths of a second.",
	exam.NotRTKFixed:        "The position is not RTK fixed. Check that corrections arrive from the base station.",
	exam.NoHeading:          "There is no heading. Check the front antenna and its cable.",
	exam.PositionJump:       "The position jumps. Check the antennas, and move away from buildings and trees.",
	exam.DamagedLines:       "Some lines arrive damaged. Check the cable and its shielding, or use a shorter one.",
	exam.UnverifiedChecksum: "The lines have no right checksum, so damage to them cannot be seen.",
	exam.AssumedDate:        "The receiver sends no date, so the computer's would be used. Turn on KSXT, RMC or ZDA.",
	exam.DateCorrected:      "The receiver's date is 1024 weeks behind, and is corrected by the computer's. Ask its maker for newer firmware.",
	exam.AssumedOrder:       "The bytes come with no pauses, so nothing shows which epoch a heading belongs to. Turn on KSXT.",
}

func (h *Heard) advise(report exam.Report) (todo []string) {
	if ahead, split := h.ksxtAhead(); split { // of which every other finding is only a sign
		return []string{fmt.Sprintf("KSXT's time is %+g s from that of the other sentences, so each epoch makes two points. "+
			"Turn off either KSXT or the others.", ahead.Seconds())}
	}
	for _, f := range report.Findings {
		if line := h.adviceOn(f.Kind); line != "" && !slices.Contains(todo, line) {
			todo = append(todo, line)
		}
	}
	if receiver, computer := h.lastTime(), h.endedAt; !receiver.IsZero() && receiver.Sub(computer).Abs() > clock.Leap {
		todo = append(todo, fmt.Sprintf("The receiver says %s, and this computer %s. Exams follow the receiver, so make sure that it is right.",
			receiver.Format(time.RFC3339), computer.UTC().Format(time.RFC3339)))
	}
	if h.load() > crowded {
		todo = append(todo, "The line is nearly full. Raise the baud rate, or turn off the sentences that nobody needs.")
	}
	if h.lostWith != nil {
		todo = append(todo, fmt.Sprintf("The connection ended early: %v.", h.lostWith))
	}
	return todo
}

// adviceOn sends nobody to a cable or an antenna when what was heard shows another cause.
func (h *Heard) adviceOn(kind exam.FindingKind) string {
	s := h.survey
	shared := slices.ContainsFunc(h.notices.Alarms, func(n recorder.Notice) bool { return n.Kind == "port_shared" })
	switch {
	case kind == exam.UnreadLines:
		remedy := "Turn on KSXT."
		if s.UnreadTypes.HasAny("KSXT") {
			remedy = "Try GGA, RMC and HDT in place of KSXT."
		}
		return fmt.Sprintf("Some lines arrive whole, but examtrack cannot read them in full: %s. %s", s.UnreadTypes, remedy)
	case shared && (kind == exam.Gap || kind == exam.DamagedLines || kind == exam.LowRate):
		return "Bytes are missing, most likely because the other program takes them."
	case kind == exam.Gap && s.Damaged == 0 && s.LostEpochs+s.LostAtEnd > 0:
		return "Points are missing because their lines cannot be read."
	case kind == exam.NoHeading && s.UnreadTypes.HasAny(headingTypes...):
		return "There is no heading, because the sentence that carries it cannot be read."
	case kind == exam.NoHeading && !s.Types.HasAny(headingTypes...) && len(s.UnknownTypes) > 0:
		return fmt.Sprintf("There is no heading sentence that examtrack knows; it does not know %s. Turn on KSXT, HDT or THS.", names(s.UnknownTypes))
	case kind == exam.NoHeading && !s.Types.HasAny(headingTypes...):
		return "The receiver sends no heading sentence. Turn on KSXT, HDT or THS."
	}
	return usualAdvice[kind]
}

// ksxtAhead reports whether received and composed points take turns, and how far apart their times then are.
func (h *Heard) ksxtAhead() (ahead time.Duration, split bool) {
	var steps []time.Duration
	for i := 1; i < len(h.points); i++ {
		if before, p := h.points[i-1], h.points[i]; before.Composed && !p.Composed && before.Time.Valid && p.Time.Valid {
			steps = append(steps, p.Time.Value.Sub(before.Time.Value))
		}
	}
	if len(steps) <= len(h.points)/3 {
		return 0, false
	}
	slices.Sort(steps)
	ahead = steps[len(steps)/2].Round(time.Second)
	return ahead, ahead != 0
}

func (h *Heard) lastTime() time.Time {
	if last := h.points[len(h.points)-1]; last.HasFix() {
		return last.Time.Value.UTC
	}
	return time.Time{}
}
