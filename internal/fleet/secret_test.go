package fleet_test

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/s2"
	"github.com/nats-io/nats.go"

	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	. "examtrack/internal/testkit"
)

const madeUp fleet.Secret = "MADEUPSECRETFORTESTSONLY22MADEUPSECRETFORTESTSONLY22"

// releasedPoll is a poll of vehicle 01, as the first release wrapped it with madeUp.
var releasedPoll = Must(hex.DecodeString("a1877808ce00bda2239f15b4a73fb2613403b75cad890299475ba384c812e405b5d9c2b7dcf7af" +
	"beb64b8015faac382458cf103bebb07c8c95ce11f3fee494958bb5182077c7ae072adbb7"))

func TestASecretGivesWhatItGaveInTheFirstRelease(t *testing.T) {
	Equal(t, "password", madeUp.Password(), "af8ea7d23547c5245ac082440131e5ed425856cb4e7288989c7910a5bcf6bea6")
	Equal(t, "outbox ID", madeUp.OutboxID(), "043b53fb75c635c2b37ab85dfd5c3af9d32ef7ef9bb2b1075401ee7d771c1a61")
	var poll fleet.Poll
	OK(t, madeUp.Unwrap(fleet.Up("01", fleet.Polls), releasedPoll, &poll))
	Equal(t, "poll", poll, fleet.Poll{Signer: "key", Roster: "v1", Parcel: "abc"})
}

func TestNewSecretsAreLongAndDiffer(t *testing.T) {
	first, second := fleet.NewSecret(), fleet.NewSecret()
	if len(first) < 52 || first == second {
		t.Fatalf("got %s and %s", first, second)
	}
}

func TestAWrappedMessageShowsNothingOfItself(t *testing.T) {
	first, second := Must(madeUp.Wrap("subject", First)), Must(madeUp.Wrap("subject", First))
	Equal(t, "the serial number shows", strings.Contains(string(first), First.Serial), false)
	Equal(t, "a repetition shows", slices.Equal(first, second), false)
}

func TestAMessageOpensOnlyAsItWasWrapped(t *testing.T) {
	changed := slices.Clone(releasedPoll)
	changed[20] ^= 1
	for _, c := range []struct {
		name   string
		secret fleet.Secret
		about  string
		data   []byte
	}{
		{"another secret", fleet.NewSecret(), fleet.Up("01", fleet.Polls), releasedPoll},
		{"another car's subject", madeUp, fleet.Up("02", fleet.Polls), releasedPoll},
		{"another kind's subject", madeUp, fleet.Up("01", fleet.Beats), releasedPoll},
		{"a changed bit", madeUp, fleet.Up("01", fleet.Polls), changed},
		{"cut short", madeUp, fleet.Up("01", fleet.Polls), releasedPoll[:len(releasedPoll)-1]},
		{"empty", madeUp, fleet.Up("01", fleet.Polls), nil},
		{"plain JSON", madeUp, fleet.Up("01", fleet.Polls), []byte(`{"signer":"key","roster":"v1","parcel":"abc"}`)},
	} {
		t.Run(c.name, func(t *testing.T) {
			var poll fleet.Poll
			if err := c.secret.Unwrap(c.about, c.data, &poll); err == nil {
				t.Fatalf("it opened as %+v", poll)
			}
		})
	}
}

func TestAMessageThatUnpacksToOver8MBIsRefused(t *testing.T) {
	data := Must(madeUp.Wrap("subject", strings.Repeat("x", 8<<20)))
	if err := madeUp.Unwrap("subject", data, new(string)); !errors.Is(err, s2.ErrTooLarge) {
		t.Fatalf("got %v", err)
	}
}

func TestAnAnswerHoldsOnlyForItsOwnRequest(t *testing.T) {
	conn := fleettest.Connect(t, fleettest.Cluster(t))
	var first []byte
	Must(conn.Subscribe("double", func(request *nats.Msg) {
		var n int
		if first == nil {
			first = request.Data
		}
		// Every answer is wrapped for the first request, as a recording of that answer would be.
		err := madeUp.Unwrap(request.Subject, request.Data, &n)
		request.Data = first
		if err := errors.Join(err, madeUp.Respond(request, 2*n)); err != nil {
			t.Error(err)
		}
	}))

	var answer int
	OK(t, madeUp.Request(t.Context(), conn, "double", 21, &answer))
	Equal(t, "answer", answer, 42)
	if err := madeUp.Request(t.Context(), conn, "double", 21, &answer); err == nil {
		t.Fatal("the answer to an earlier request was taken")
	}
}
