package receiver

import (
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// In a script each word is a datagram, 0.2 s after the last, and a dash is 2 s of silence. A letter is a machine and
// a digit its port, so a1 and a2 are one machine. The datagram holds a position, unless its word ends in one of these.
var contents = map[string]string{
	"":  sim.Line("GPGGA,013000,3148.0,N,11712.0,E,4,20,1.0,30.0,M,0,M,,"),
	"!": sim.Line("GPGGA,013000,3148.1,N,11712.0,E,4,20,1.0,30.0,M,0,M,,"), // 185 m away
	"h": sim.Line("GPHDT,17.2,T"),
	"?": "who is there?\r\n",
}

func play(s *senders, script string, inExam bool) (recorded, ignored string) {
	now := Start
	label := func(d datagram) string { return regexp.MustCompile(`.*\n`).ReplaceAllString(string(d.bytes), "") }
	note := func(accepted []datagram) {
		for _, d := range accepted {
			recorded += " " + label(d)
		}
	}
	for word := range strings.FieldsSeq(script) {
		now = now.Add(200 * time.Millisecond)
		if word == "-" {
			now = now.Add(2 * time.Second)
		} else {
			from := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, word[0]}), uint16(word[1]))
			note(s.add(datagram{from: from, at: now, bytes: fmt.Append(nil, contents[word[2:]], word)}, inExam))
		}
		note(s.takeOver(now))
	}
	return strings.TrimSpace(recorded), label(s.ignored)
}

func TestOneSenderIsKeptTo(t *testing.T) {
	for name, c := range map[string]struct {
		script            string
		inExam            bool
		recorded, ignored string
	}{
		"two cars":                             {"a1 b1 a1 b1h b1 a1", false, "a1 a1 a1", "b1"},
		"two programs on one machine":          {"a1 a2 a2h a1 a2 a2h a1", true, "a1 a1 a1", "a2"},
		"a heading from a socket of its own":   {"a2h a1 a2h a1 a2h", true, "a2h a1 a2h a1 a2h", ""},
		"a rival never takes over":             {"a1 b1 a1 - b1 b2 - b1", false, "a1 a1", "b1"},
		"nor one that came during an exam":     {"a1 b1 - b1", true, "a1", "b1"},
		"a restart on a new port loses none":   {"a1 a2 a2h a2 - a2", true, "a1 a2 a2h a2 a2", ""},
		"a new port that is somewhere else":    {"a1 - a2! - - - - - a2! a1", true, "a1 a1", "a2!"},
		"a port that had only paused":          {"a1 - a2 a1 a2 a1", true, "a1 a2 a1 a1", "a2"},
		"a new port for each datagram":         {"a1 a2 a3 a4 - a5 a6", true, "a1 a2 a3 a4 a5 a6", ""},
		"a new receiver between exams":         {"a1 - b1! b1!", false, "a1 b1! b1!", ""},
		"a receiver that had only paused":      {"a1 - b1 a1 b2 a1", false, "a1 b1 a1 a1", "b2"},
		"no new receiver within an exam":       {"a1 - b1 b1 - a1", true, "a1 a1", "b1"},
		"a stray datagram claims nothing":      {"b1? a1 a1", false, "b1? a1 a1", ""},
		"a stray datagram is no second sender": {"a1 b1? a2? a1 - b1?", true, "a1 a1", ""},
	} {
		t.Run(name, func(t *testing.T) {
			recorded, ignored := play(&senders{}, c.script, c.inExam)
			Equal(t, "recorded", recorded, c.recorded)
			Equal(t, "ignored", ignored, c.ignored)
		})
	}
}

func TestANamedSenderIsKeptToOnAnyPortEvenIfAnotherComesFirst(t *testing.T) {
	recorded, ignored := play(&senders{only: netip.AddrFrom4([4]byte{127, 0, 0, 'a'})}, "b1 - b1 a1 a2 a1", false)
	Equal(t, "recorded and ignored", []string{recorded, ignored}, []string{"a1 a2 a1", "b1"})
}
