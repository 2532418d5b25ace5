package centre

import (
	"os"
	"sync"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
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

// provedPoll is a poll as this release's cars send it.
func (car *testCar) provedPoll(key seal.Key, earlier ...string) fleet.Poll {
	car.beats++
	poll := fleet.Poll{Signer: key.Signer(), Earlier: earlier, Stamp: fleet.Stamp{Protocol: fleet.Protocol, Centre: car.centre.run, Run: "run", Count: car.beats}}
	poll.Proof = key.Prove(poll.Claim(car.Vehicle))
	return poll
}

func TestOnlyAKeyThatIsProvedAndNobodyElsesIsPinned(t *testing.T) {
	t.Parallel()
	c, own, earlier, others := runCentre(t), newKey(t), newSigner(t), newKey(t)
	c.join("02", others.Signer())
	car := c.connect("01")
	for name, poll := range map[string]func() fleet.Poll{
		"is none":          func() fleet.Poll { return fleet.Poll{Signer: "any string"} },
		"is vehicle 02's":  func() fleet.Poll { return car.provedPoll(others) },
		"is the centre's":  func() fleet.Poll { return car.provedPoll(c.archive.Key) },
		"has not proved":   func() fleet.Poll { p := car.provedPoll(others); p.Signer = own.Signer(); return p },
		"not proved that ": func() fleet.Poll { p := car.provedPoll(own); p.Earlier = []string{earlier}; return p },
	} {
		news := car.poll(poll())
		Equal(t, "a key that "+name+" is accepted, or offered", news.KeyAccepted || c.statusOf("01").OfferedKey != "", false)
		Contains(t, news.KeyProblem, name)
		Contains(t, c.statusOf("01").Problem, name)
	}
	Equal(t, "keys so far", Must(c.registry.Load())["01"].Signers, nil)

	Equal(t, "its own is accepted", car.poll(car.provedPoll(own, earlier, others.Signer(), "any string")).KeyAccepted, true)
	car.poll(fleet.Poll{Signer: own.Signer(), Earlier: []string{newSigner(t)}}) // with no proof
	Equal(t, "keys, with the earlier one that it vouches for", Must(c.registry.Load())["01"].Signers, []string{earlier, own.Signer()})
}

func TestTheKeyOfARemovedVehicleWaitsForAnAdmin(t *testing.T) {
	t.Parallel()
	c, key := runCentre(t), newKey(t)
	c.join("02", key.Signer())
	OK(t, c.registry.Remove("02"))
	car := c.connect("01")
	Equal(t, "accepted", car.poll(car.provedPoll(key)).KeyAccepted, false)
	OK(t, c.AcceptKey("01", key.Signer()))
}

func TestACarWhoseKeyIsNotAcceptedGetsNeitherRosterNorCommandsNorExams(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.join("01", newSigner(t))
	OK(t, c.archive.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{First}))
	OK(t, c.refreshLists(t.Context()))
	news := car.poll(fleet.Poll{Signer: newSigner(t), Roster: "its own"})
	Equal(t, "news", news, fleet.News{Run: c.run, Protocol: fleet.Protocol, RosterVersion: "its own"})
	for _, want := range []fleet.Want{{Roster: true}, {Holdings: true}} {
		Equal(t, "a download", car.ask(want), fleet.Slice{Hold: fleet.Hold{PollFirst: true}, Payload: fleet.Payload{Data: []byte{}}})
	}

	sent := car.answerNext(fleet.Outcome{})
	car.beat(fleet.Beat{})
	_, _, err := c.Start(t.Context(), First, "01", "tester")
	failsWith(t, err, exam.Unavailable, "key_pending")
	Equal(t, "commands", len(sent), 0)
}
