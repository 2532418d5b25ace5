package centre

import (
	"os"
	"path/filepath"
	"testing"

	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestPiecesAreJoinedInOrderWhateverComesTwiceOrNotAtAll(t *testing.T) {
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	car, s := c.join("01", a.Key.Signer()), rig.Settled(t, a, rig.Exam{Score: new(90)})
	whole := packed(t, a, s, true)
	Equal(t, "the first", car.send(whole, 0, 100), fleet.Progress{Have: 100})
	Equal(t, "one after a hole", car.send(whole, 200, 300), fleet.Progress{Have: 100})
	Equal(t, "one that overlaps", car.send(whole, 50, 200), fleet.Progress{Have: 200})
	Equal(t, "the first again", car.send(whole, 0, 100), fleet.Progress{Have: 200})

	// A power cut has spoilt what came so far.
	path := filepath.Join(c.archive.Data.Transit(), uploadsFolder, "01", seal.Hash(whole))
	OK(t, os.WriteFile(path, make([]byte, 200), 0o600))
	Equal(t, "the rest", car.send(whole, 200, len(whole)), fleet.Progress{})
	Equal(t, "refusals", len(Must(c.archive.DB.Refusals(t.Context(), 1))), 0)

	done := fleet.Progress{Have: int64(len(whole)), Receipt: &fleet.Receipt{}}
	Equal(t, "all of it", car.send(whole, 0, len(whole)), done)
	Equal(t, "a car that has missed the receipt", car.send(whole, 0, 100), done)
	Equal(t, "stored", c.has(s), true)
	Equal(t, "files in transit", len(Must(os.ReadDir(filepath.Dir(path)))), 0)
}

func TestACarGetsBackOnlyItsOwnExams(t *testing.T) {
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	own, other := c.join("01", a.Key.Signer()), c.join("02", newSigner(t))
	sealed, waiting, imported := rig.Settled(t, a, rig.Exam{Score: new(90)}), rig.Settled(t, a, rig.Exam{}), rig.Settled(t, c.archive, rig.Exam{})
	own.deliver(packed(t, a, sealed, true))
	own.deliver(packed(t, a, waiting, true))
	for _, want := range []fleet.Want{{Signer: own.signer, Sequence: 1}, {Session: waiting.ID}} {
		Equal(t, "missing for its own car and for another", []bool{own.ask(want).Missing, other.ask(want).Missing}, []bool{false, true})
	}
	Equal(t, "one of the centre's under that number", own.ask(fleet.Want{Session: imported.ID}).Missing, true)
}
