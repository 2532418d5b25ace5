package storage_test

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

var deliveredRaw = Epochs(Receiver(sim.Config{}), 0, 3)

// delivery returns a vehicle's second attempt by First, with a track and a mark but no score.
func delivery(vehicle string, start time.Time) storage.Delivery {
	return storage.Delivery{
		Record: exam.Record{
			Session: exam.Session{
				ID: uuid.New(), Candidate: First, Vehicle: vehicle, Attempt: 2, Origin: exam.FromReceiver, StartedAt: start, StoppedAt: new(start.Add(time.Minute)),
			},
			Summary: summaryOf(),
			Events:  []exam.Event{{Kind: exam.EventStart, At: start, Detail: "ann"}},
			Marks:   []exam.Mark{itemStart},
		},
		Batches: func(store func(*exam.Batch) error) error {
			return store(&exam.Batch{Points: Assemble(deliveredRaw), Raw: deliveredRaw})
		},
	}
}

// withScore returns d with one more revision, under the nth seal of its vehicle.
func withScore(d storage.Delivery, score int, n int64) storage.Delivery {
	seal := sealOf(d.Session.Vehicle, n)
	r := exam.Revision{Number: len(d.Revisions) + 1, Score: &score, Reason: "judged", Actor: "bob", At: Start, Path: fmt.Sprint("day/", score), Seal: seal.File}
	d.Revisions = append(slices.Clone(d.Revisions), r)
	d.Links = append(slices.Clone(d.Links), seal.Link)
	return d
}

func TestADeliveryAddsOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	first := withScore(delivery("01", Start), 70, 1)
	later := withScore(first, 90, 2)
	later.Marks, later.Batches = []exam.Mark{itemStart, deduction}, nil
	for _, d := range []storage.Delivery{first, first, later, first} {
		OK(t, db.Receive(t.Context(), d))
	}

	want := first.Session
	want.State, want.Score, want.FileName, want.Points, want.Complete = exam.Scored, new(90), want.NameFor(90), 3, new(true)
	Equal(t, "sessions", Must(db.Sessions(t.Context(), exam.Filter{})).Sessions, []exam.Session{want})
	Equal(t, "raw", rawOf(t, db, want.ID), deliveredRaw)
	Equal(t, "summary", *Must(db.Summary(t.Context(), want.ID)), first.Summary)
	Equal(t, "events", Must(db.Events(t.Context(), want.ID)), first.Events)
	Equal(t, "marks", Must(db.Marks(t.Context(), want.ID)), later.Marks)
	Equal(t, "revisions", Must(db.Revisions(t.Context(), want.ID)), later.Revisions)
	Equal(t, "chain", Must(db.Links(t.Context(), "01")), later.Links)
	Equal(t, "audit", audited(t, db), []string{"ann start", "bob score 70", "bob rescore 70 → 90: judged"})
}

func TestARefusedDeliveryLeavesNothing(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	stored := withScore(delivery("01", Start), 70, 1)
	OK(t, db.Receive(t.Context(), stored))
	before := Must(db.Sessions(t.Context(), exam.Filter{}))
	for _, c := range []struct {
		name   string
		change func(*storage.Delivery)
		want   string
	}{
		{"another session's seal has that number", func(d *storage.Delivery) {
			d.Session.ID = uuid.New()
			d.Links = []exam.Link{{Signer: "01", Sequence: 1, SHA256: "another"}}
		}, "conflict fork"},
		{"another stop under the same ID", func(d *storage.Delivery) { d.Summary.Signature = []byte("another") }, "conflict differs"},
		{"another seal for the same revision", func(d *storage.Delivery) {
			d.Revisions, d.Links = nil, nil
			*d = withScore(*d, 90, 2)
		}, "conflict differs"},
		{"a rescore with no reason", func(d *storage.Delivery) {
			*d = withScore(*d, 90, 2)
			d.Revisions[1].Reason = ""
		}, "invalid required"},
		{"a new session with no track", func(d *storage.Delivery) { d.Session.ID, d.Batches = uuid.New(), nil }, storage.ErrNeedsTrack.Error()},
		{"a track that breaks off", func(d *storage.Delivery) {
			d.Session.ID = uuid.New()
			d.Batches = func(store func(*exam.Batch) error) error { return cmp.Or(stored.Batches(store), io.ErrUnexpectedEOF) }
		}, "unexpected EOF"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := stored
			d.Marks = []exam.Mark{itemStart, deduction}
			c.change(&d)
			Equal(t, "failure", cause(db.Receive(t.Context(), d)), c.want)
			Equal(t, "sessions", Must(db.Sessions(t.Context(), exam.Filter{})), before)
			Equal(t, "marks", Must(db.Marks(t.Context(), stored.Session.ID)), stored.Marks)
			Equal(t, "chain", Must(db.Links(t.Context(), "01")), stored.Links)
		})
	}
}

func TestADeliveryCannotTakeAnothersPath(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	var paths []string
	for _, vehicle := range []string{"01", "02"} {
		d := withScore(delivery(vehicle, Start), 70, 1)
		OK(t, db.Receive(t.Context(), d))
		paths = append(paths, Must(db.Revisions(t.Context(), d.Session.ID))[0].Path)
	}
	Equal(t, "paths", paths, []string{"day/70", ""})
}

func TestTheCentreRemarksThatTheLaterDriveRepeatsTheEarlier(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	const none, namedByItsCar = -1, -2
	for n, c := range []struct {
		name    string
		hours   []time.Duration // of their starts, in order of arrival
		repeats []int           // which of them each one's remark names
	}{
		{"in order", []time.Duration{0, 1}, []int{none, 0}},
		{"the copy arrives first", []time.Duration{1, 0}, []int{1, none}},
		{"a copy gets one remark", []time.Duration{2, 1, 0}, []int{1, none, none}},
		{"and none if its car has found it", []time.Duration{0, 1}, []int{none, namedByItsCar}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var sessions []exam.Session
			for i, hours := range c.hours {
				d := delivery(fmt.Sprint("0", i), Start.Add(hours*time.Hour))
				d.Prints = []int64{int64(n)}
				if c.repeats[i] == namedByItsCar {
					d.Summary = summaryOf(exam.Finding{Kind: exam.ReplayedTrack})
				}
				OK(t, db.Receive(t.Context(), d))
				sessions = append(sessions, d.Session)
			}
			for i, s := range sessions {
				var remark *exam.Finding
				findings := 1
				switch original := c.repeats[i]; original {
				case none:
					findings = 0
				case namedByItsCar:
				default:
					remark = new(exam.Replays(s, sessions[original]))
				}
				Equal(t, fmt.Sprint("remark on ", i), Must(db.Summary(t.Context(), s.ID)).Remark, remark)
				Equal(t, fmt.Sprint("findings of ", i), Must(db.Session(t.Context(), s.ID)).Findings, findings)
			}
		})
	}
}

func TestARemovalFillsTheChainUnlessItForksIt(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	OK(t, db.Receive(t.Context(), withScore(delivery("01", Start), 70, 2)))
	removed, removal := []exam.Link{sealOf("01", 1).Link, sealOf("01", 2).Link}, sealOf("01", 3)

	forked := []exam.Link{removed[0], {Signer: "01", Sequence: 2, SHA256: "another"}}
	Equal(t, "a fork", cause(db.ReceiveRemoval(t.Context(), removal, forked)), "conflict fork")
	Equal(t, "chain after the fork", Must(db.Links(t.Context(), "01")), removed[1:])

	OK(t, db.ReceiveRemoval(t.Context(), removal, removed))
	OK(t, db.ReceiveRemoval(t.Context(), removal, removed))
	Equal(t, "chain", Must(db.Links(t.Context(), "01")), append(removed, removal.Link))
	Equal(t, "removals", Must(db.Removals(t.Context())), []exam.Seal{removal})
}

func TestARefusalIsListedOnceUntilItsVehicleDelivers(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	d := delivery("01", Start)
	own := storage.Refusal{Parcel: "a", At: Start, Vehicle: "01", Session: d.Session.ID.String(), Problem: "cut"}
	anothers := storage.Refusal{Parcel: "b", At: Start, Vehicle: "02", Session: own.Session, Problem: "not its own"}
	for _, r := range []storage.Refusal{own, own, anothers} {
		OK(t, db.AddRefusal(t.Context(), r))
	}
	Equal(t, "newest first", Must(db.Refusals(t.Context(), 9)), []storage.Refusal{anothers, own})

	OK(t, db.Receive(t.Context(), d))
	Equal(t, "after the delivery", Must(db.Refusals(t.Context(), 9)), []storage.Refusal{anothers})
	Equal(t, "audit", audited(t, db), []string{"(centre) refuse 01: cut", "(centre) refuse 02: not its own", "ann start"})
}

func TestALogPlayedBackWithItsOwnStampsFlagsBothExams(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	honest, played := delivery("01", Start), delivery("02", Start.Add(-time.Second))
	for _, d := range []storage.Delivery{honest, played} {
		d.Prints = []int64{1}
		OK(t, db.Receive(t.Context(), d))
	}
	for id, other := range map[uuid.UUID]uuid.UUID{honest.Session.ID: played.Session.ID, played.Session.ID: honest.Session.ID} {
		remark := Must(db.Summary(t.Context(), id)).Remark
		Contains(t, fmt.Sprint(remark), other.String(), "either may be the copy")
	}
}
