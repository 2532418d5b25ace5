package archive_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestATrackOfOurOwnIsImportedOnlyAsItWasSealed(t *testing.T) {
	t.Parallel()
	from, named := newArchive(t), First
	named.Name = "示例甲"
	rig.Settled(t, from, rig.Exam{Candidate: named})
	rig.Settled(t, from, rig.Exam{Candidate: named, Seed: 2, Start: Start.Add(time.Hour), Score: new(70)})
	const old = day + stem + "70"
	good := contents(from.Data.Exports())
	track, sealed := good[old+".txt"], good[old+".seal"]

	for name, c := range map[string]struct {
		files      map[string]string
		here, away string
	}{
		"as it is":         {good, "false 2 示例甲", "true 2 示例甲"},
		"downloaded twice": {map[string]string{old + " (1).txt": track, old + " (1).seal": sealed}, "false 2 示例甲", "true 2 示例甲"},
		"without its seal": {map[string]string{old + ".txt": track}, "false 2 示例甲", "true 1"},
		"cut":              {map[string]string{old + ".txt": track[:len(track)/2], old + ".seal": sealed}, "import_spoilt", "import_spoilt"},
		"renamed":          {map[string]string{stem + "99.txt": track, old + ".seal": sealed}, "import_spoilt", "import_spoilt"},
		"renamed with it":  {map[string]string{stem + "99.txt": track, stem + "99.seal": sealed}, "import_spoilt", "import_spoilt"},
		"its seal changed": {map[string]string{stem + "99.txt": track, stem + "99.seal": strings.ReplaceAll(sealed, "-70", "-99")}, "import_spoilt", "import_spoilt"},
	} {
		t.Run(name, func(t *testing.T) {
			var files []archive.Source
			for _, name := range slices.Sorted(maps.Keys(c.files)) {
				files = append(files, archive.Spooled(name, strings.NewReader(c.files[name])))
			}
			for into, want := range map[*archive.Archive]string{from: c.here, newArchive(t): c.away} {
				s, added, err := into.ImportSource(t.Context(), archive.Foreign{}, archive.WithSeals(files)[0], "li")
				got := strings.TrimSpace(fmt.Sprint(added, " ", s.Attempt, " ", s.Name))
				if refusal, ok := errors.AsType[*exam.Error](err); ok {
					got = refusal.Reason
				}
				Equal(t, "outcome", got, want)
			}
		})
	}
}

func TestAnImportGivesWayToAStart(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	car := rig.NewCar(t, a, "01")
	begun, outcome := make(chan struct{}), make(chan error)
	go func() {
		outcome <- a.BetweenExams(t.Context(), func(ctx context.Context) error {
			s := exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromImport, StartedAt: Start, StoppedAt: &Start}
			_, _, err := a.DB.ImportBatches(ctx, s, exam.AuditEntry{}, func(store func(*exam.Batch) error) error {
				close(begun)
				for { // a file with no end, which holds the only writer
					if err := store(&exam.Batch{Points: Assemble(scored.Stream())}); err != nil {
						return err
					}
				}
			})
			return err
		})
	}()
	<-begun
	_, _, err := car.Start(t.Context(), First, "", "li")
	OK(t, err)
	Equal(t, "the import's end", <-outcome, archive.ErrExamRunning)
	Equal(t, "the next one's", a.BetweenExams(t.Context(), func(context.Context) error { return nil }), archive.ErrExamRunning)
	Equal(t, "exams", len(Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions), 1)
}
