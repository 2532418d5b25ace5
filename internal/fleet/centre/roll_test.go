package centre

import (
	"os"
	"testing"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

// rollOf returns a roll of the given cars, with no server around it.
func rollOf(t *testing.T, numbers ...string) (*roll, *Clock) {
	clock := NewClock(Start)
	r := newRoll(newRegistry(t), clock, DefaultIntervals)
	for _, number := range numbers {
		OK(t, r.registry.Add(&fleet.Join{Vehicle: number}))
	}
	Must(r.followRegistry())
	return r, clock
}

func TestTheRollFollowsTheRegistry(t *testing.T) {
	r, _ := rollOf(t, "01", "02")
	first, second := r.byNumber["01"], r.byNumber["02"]

	t.Run("a key that another process pinned", func(t *testing.T) {
		Must(r.registry.pin("01", []string{"key"}))
		Equal(t, "withdrawn", Must(r.followRegistry()), nil)
		Equal(t, "keys", first.signers, []string{"key"})
	})
	t.Run("a new join file between two readings", func(t *testing.T) {
		renewed := fleet.Join{Vehicle: "02"}
		OK(t, r.registry.Remove("02"))
		OK(t, r.registry.Add(&renewed))
		Equal(t, "withdrawn", Must(r.followRegistry()), []string{second.number})
		Equal(t, "secret", r.byNumber["02"].secret, renewed.Secret)
	})
	t.Run("a damaged file withdraws nobody", func(t *testing.T) {
		OK(t, os.WriteFile(string(r.registry), []byte("{"), 0o600))
		withdrawn, err := r.followRegistry()
		Equal(t, "it fails", err != nil, true)
		Equal(t, "withdrawn", withdrawn, nil)
		Equal(t, "cars", len(r.statuses()), 2)
	})
}

// An existing cluster may let any car send on any subject.
func TestAMessageCountsOnlyFromTheCarThatItsSubjectNames(t *testing.T) {
	r, _ := rollOf(t, "01", "02")
	first := r.byNumber["01"]
	for number, want := range map[string]*peer{"01": first, "02": nil, "09": nil} {
		t.Run("01 as "+number, func(t *testing.T) {
			subject := fleet.Up(number, fleet.Polls)
			Equal(t, "sender", r.sender(subject, Must(first.secret.Wrap(subject, fleet.Poll{})), &fleet.Poll{}), want)
		})
	}
}
