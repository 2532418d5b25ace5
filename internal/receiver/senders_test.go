package receiver

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	. "examtrack/internal/testkit"
)

// In a script a letter is a machine and a digit its port, so a1 and a2 are one machine. Each word is a datagram,
// 0.2 s after the last. A dash is 2 s of silence, and a question mark makes the datagram hold no sentence.
func play(s *senders, script string, inExam bool) (recorded, ignored string) {
	now := Start
	note := func(accepted []datagram) {
		for _, d := range accepted {
			recorded += " " + strings.TrimPrefix(string(d.bytes), "$")
		}
	}
	for word := range strings.FieldsSeq(script) {
		now = now.Add(200 * time.Millisecond)
		if word == "-" {
			now = now.Add(2 * time.Second)
		} else {
			text := word
			if !strings.HasSuffix(word, "?") {
				text = "$" + word
			}
			from := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, word[0]}), uint16(word[1]))
			note(s.add(datagram{from: from, at: now, bytes: []byte(text)}, inExam))
		}
		note(s.takeOver(now))
	}
	return strings.TrimSpace(recorded), strings.TrimPrefix(string(s.ignored.bytes), "$")
}

func TestOneSenderIsKeptTo(t *testing.T) {
	for name, c := range map[string]struct {
		script            string
		inExam            bool
		recorded, ignored string
	}{
		"two cars":                             {"a1 b1 a1 b1 a1", false, "a1 a1 a1", "b1"},
		"two programs on one machine":          {"a1 a2 a1 a2 a1", true, "a1 a1 a1", "a2"},
		"a rival never takes over":             {"a1 b1 a1 - b1 b2 - b1", false, "a1 a1", "b1"},
		"a restart on a new port loses none":   {"a1 a2 a2 - a2", true, "a1 a2 a2 a2", ""},
		"a new port for each datagram":         {"a1 a2 a3 a4 - a5 a6", true, "a1 a2 a3 a4 a5 a6", ""},
		"a new receiver between exams":         {"a1 - b1 b1", false, "a1 b1 b1", ""},
		"no new receiver within an exam":       {"a1 - b1 b1 - a1", true, "a1 a1", "b1"},
		"the old one then counts as a second":  {"a1 - b1 a1 b1", false, "a1 b1 b1", "a1"},
		"a stray datagram claims nothing":      {"b1? a1 a1", false, "b1? a1 a1", ""},
		"a stray datagram is no second sender": {"a1 b1? a1 - b1?", true, "a1 a1", ""},
	} {
		t.Run(name, func(t *testing.T) {
			recorded, ignored := play(&senders{}, c.script, c.inExam)
			Equal(t, "recorded", recorded, c.recorded)
			Equal(t, "ignored", ignored, c.ignored)
		})
	}
}

func TestANamedSenderIsKeptToEvenIfAnotherComesFirst(t *testing.T) {
	recorded, ignored := play(&senders{only: netip.AddrFrom4([4]byte{127, 0, 0, 'a'})}, "b1 - b1 a1 a1", false)
	Equal(t, "recorded and ignored", []string{recorded, ignored}, []string{"a1 a1", "b1"})
}
