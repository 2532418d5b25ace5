package centre

import (
	"os"
	"sync"
	"testing"

	"examtrack/exam"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestAChangedKeyWaitsUntilAnAdminAcceptsExactlyThatKey(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	old, changed := newSigner(t), newSigner(t)
	car := c.join("01", old)
	accepted := func(signer string) bool { return car.poll(fleet.Poll{Signer: signer}).KeyAccepted }
	pinned := func() []string { return Must(c.registry.Load())["01"].Signers }
	Equal(t, "accepting no key", exam.CodeOf(c.AcceptKey("01", "")), exam.Conflict)
	Equal(t, "accepting before the offer", exam.CodeOf(c.AcceptKey("01", changed)), exam.Conflict)

	Equal(t, "the changed key is accepted", accepted(changed), false)
	Equal(t, "the offer", c.statusOf("01").OfferedKey, changed)
	Equal(t, "accepting another key", exam.CodeOf(c.AcceptKey("01", newSigner(t))), exam.Conflict)
	Equal(t, "accepting for another car", exam.CodeOf(c.AcceptKey("02", changed)), exam.Conflict)

	Equal(t, "the old key is accepted", accepted(old), true)
	Equal(t, "accepting after the offer has gone", exam.CodeOf(c.AcceptKey("01", changed)), exam.Conflict)
	Equal(t, "keys so far", pinned(), []string{old})

	accepted(changed)
	OK(t, c.AcceptKey("01", changed))
	Equal(t, "both are accepted", []bool{accepted(old), accepted(changed)}, []bool{true, true})
	Equal(t, "the offer in the end", c.statusOf("01").OfferedKey, "")
	Equal(t, "keys in the end", pinned(), []string{old, changed})
}

func TestFirstPollsAtOncePinOneKey(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.connect("01")
	signers := []string{newSigner(t), newSigner(t), newSigner(t), newSigner(t)}
	answers := make([]fleet.News, len(signers))
	var polls sync.WaitGroup
	for i, signer := range signers {
		polls.Go(func() { answers[i] = car.poll(fleet.Poll{Signer: signer}) })
	}
	polls.Wait()

	var accepted []string
	for i, news := range answers {
		if news.KeyAccepted {
			accepted = append(accepted, signers[i])
		}
	}
	Equal(t, "accepted keys", len(accepted), 1)
	Equal(t, "pinned keys", Must(c.registry.Load())["01"].Signers, accepted)
}

func TestAKeyCountsOnlyOnceItIsOnDisk(t *testing.T) {
	r, _ := rollOf(t, "01")
	OK(t, os.WriteFile(string(r.registry), []byte("{"), 0o600))
	standing, err := r.pinOrCheckKey(r.byNumber["01"], fleet.Poll{Signer: newSigner(t)}, nil)
	Equal(t, "it fails", err != nil, true)
	Equal(t, "standing", standing, keyNotAccepted)
	Equal(t, "keys", r.byNumber["01"].signers, nil)
}
