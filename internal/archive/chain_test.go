package archive_test

import (
	"log/slog"
	"os"
	"testing"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestArchivesThatShareAFolderShareOneChain(t *testing.T) {
	t.Parallel()
	one := newArchive(t)
	two := rig.ArchiveIn(t, one.Data, archive.Config{})
	var settling errgroup.Group
	var ids []uuid.UUID
	for score := range 3 {
		ids = append(ids, rig.Stored(t, one, rig.Exam{Score: &score}).ID)
	}
	for _, id := range ids {
		for _, a := range []*archive.Archive{one, two} {
			settling.Go(func() error {
				_, err := a.Settle(t.Context(), id)
				return err
			})
		}
	}
	OK(t, settling.Wait())
	Equal(t, "files", exported(one), pairs(day+stem+"0", day+stem+"1", day+stem+"2"))
	Equal(t, "problems", problems(one.Data.Exports()), nil)
	Equal(t, "seals made", len(Must(one.DB.Links(t.Context(), one.Key.Signer()))), 3)
}

func TestTheChainGoesOnFromItsNoteWhenTheDatabaseIsLost(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	OK(t, a.DB.Close())
	OK(t, os.Remove(a.Data.Database()))

	rig.Settled(t, rig.ArchiveIn(t, a.Data, archive.Config{}), rig.Exam{Score: new(80)})
	Equal(t, "sequence", statement(a, day+stem+"80").Sequence, 2)
	Equal(t, "problems", problems(a.Data.Exports()), nil)
}

func TestTheDatabaseServesWhenTheNoteIsNoUse(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	older := string(Must(os.ReadFile(a.Data.ChainEnd())))
	revise(t, a, s.ID, new(80))
	for score, c := range []struct{ name, note string }{
		{"behind", older},
		{"damaged", "\x00\x00"},
		{"of another key", `{"signer": "another", "sequence": 99}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			put(t, a.Data.ChainEnd(), c.note)
			revise(t, a, s.ID, &score)
			Equal(t, "problems", problems(a.Data.Exports()), nil)
		})
	}
}

func TestASessionChangedBeforeItsScoreIsSealedAsUnconfirmed(t *testing.T) {
	t.Parallel()
	var log Buffer
	a := rig.Archive(t, archive.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	s := rig.Settled(t, a, rig.Exam{})
	tamper(t, a, "UPDATE sessions SET name = 'another'")
	revise(t, a, s.ID, new(90))
	Equal(t, "unconfirmed", statement(a, day+stem+"90").Unconfirmed, true)
	Contains(t, log.String(), "level=ERROR", "has changed since its stop", s.ID.String())
}
