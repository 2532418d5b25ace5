package archive

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// catchUp is how far the database has caught up from the seals on disk.
type catchUp struct {
	mu       sync.Mutex
	surveyed bool
	chainEnd exam.Link // the newest seal by the present key that the database lacked

	changed atomic.Bool // the database has gained something since the last round ended
	rounds  atomic.Int64
}

// Mended counts the times that the database has caught up from its files. A centre tells its cars, so that they compare again.
func (a *Archive) Mended() int64 { return a.catchUp.rounds.Load() }

// survey returns the seals that the database lacks, and notes where the present key's chain ends among them.
func (a *Archive) survey(ctx context.Context) ([]foundSeal, error) {
	found, err := a.lackingSeals(ctx)
	if err != nil {
		return nil, err
	}
	a.catchUp.mu.Lock()
	defer a.catchUp.mu.Unlock()
	a.catchUp.surveyed = true
	for _, f := range found {
		if f.Signer == a.Key.Signer() && f.Sequence > a.catchUp.chainEnd.Sequence {
			a.catchUp.chainEnd = f.Link
		}
	}
	return found, nil
}

// chainEndOnDisk returns what the survey has found so far. If nothing else shows the chain's end, it surveys the files first.
func (a *Archive) chainEndOnDisk(ctx context.Context, needed bool) (exam.Link, error) {
	a.catchUp.mu.Lock()
	surveyed, end := a.catchUp.surveyed, a.catchUp.chainEnd
	a.catchUp.mu.Unlock()
	if surveyed || !needed {
		return end, nil
	}
	if _, err := a.survey(ctx); err != nil {
		return exam.Link{}, err
	}
	return a.chainEndOnDisk(ctx, false)
}

// catchUpAll brings every exam that is behind its seals up to them, and rebuilds every one that the database lacks.
// While a recorder runs, it must give way to that.
func (a *Archive) catchUpAll(ctx context.Context, giveWay bool) error {
	found, err := a.survey(ctx)
	if err != nil {
		return err
	}
	var order []uuid.UUID
	bySession := map[uuid.UUID][]foundSeal{}
	for _, f := range found {
		bySession[f.session] = append(bySession[f.session], f)
		if len(bySession[f.session]) == 1 && f.session != uuid.Nil {
			order = append(order, f.session)
		}
	}
	// The order of a day's exams is that of their seals, and not of their files' names.
	slices.SortStableFunc(order, func(x, y uuid.UUID) int {
		first, second := bySession[x][0], bySession[y][0]
		return cmp.Or(cmp.Compare(first.folder(), second.folder()), cmp.Compare(first.Sequence, second.Sequence))
	})
	var failure error // one exam that fails must not keep the others away
	for _, id := range order {
		if giveWay && !a.AwaitIdle(ctx) || ctx.Err() != nil {
			return ctx.Err()
		}
		failure = cmp.Or(failure, a.takeBack(ctx, bySession[id]))
	}
	for _, f := range bySession[uuid.Nil] {
		failure = cmp.Or(failure, a.takeBackRemoval(ctx, f))
	}
	if a.catchUp.changed.Swap(false) {
		a.catchUp.rounds.Add(1)
	}
	return failure
}

// CatchUp brings one finished exam up to its seals on disk, which the database may have lost, and returns it as it then stands.
// It fails with [exam.NotFound] for an unknown ID. After any other failure it still returns the session.
func (a *Archive) CatchUp(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := a.DB.Session(ctx, id)
	if err != nil || s.State == exam.Recording {
		return s, err
	}
	found, err := a.lackingSealsOf(ctx, s)
	if err == nil && len(found) > 0 {
		err = a.takeBack(ctx, found)
	}
	if err != nil || len(found) == 0 {
		return s, err
	}
	return a.DB.Session(ctx, id)
}

// takeBack merges the seals that were signed under one ID, with their track file, into the database.
func (a *Archive) takeBack(ctx context.Context, found []foundSeal) error {
	byEnding := map[uuid.UUID]*storage.Delivery{}
	var deliveries []*storage.Delivery
	for _, f := range found {
		file, st, err := a.reopen(f)
		if err != nil {
			return err
		}
		record := st.Record()
		d := byEnding[record.Ending()]
		if d == nil {
			d = &storage.Delivery{Record: record}
			byEnding[record.Ending()] = d
			deliveries = append(deliveries, d)
		}
		revision := st.Revision(file)
		revision.Path = f.path
		d.Rivals, d.Links = append(d.Rivals, revision), append(d.Links, f.Link) // Receive finds which of them count
	}
	for _, d := range deliveries {
		if err := a.rebuild(ctx, *d); err != nil {
			return err
		}
	}
	return nil
}

func (a *Archive) reopen(f foundSeal) ([]byte, seal.Statement, error) {
	file, err := a.readSeal(f.path + seal.Ending)
	if err == nil && seal.Hash(file) != f.SHA256 {
		err = fmt.Errorf("%s%s has just changed", f.path, seal.Ending)
	}
	if err != nil {
		return nil, seal.Statement{}, err
	}
	st, err := seal.Open(file)
	return file, st, err
}

func (a *Archive) rebuild(ctx context.Context, d storage.Delivery) (err error) {
	track := exam.TrackOf(nil) // the decisions are kept even if the points are lost
	for _, r := range d.Rivals {
		if name := a.local(r.Path + ".txt"); a.exportedTrack([]exam.Revision{r}, d.Summary.TrackSHA256) != nil {
			track = trackInFile(name)
			break
		}
	}
	if d.Prints, err = track.Fingerprints(); err != nil {
		return err
	}
	d.Batches = func(store func(*exam.Batch) error) error { return inBatches(track, store) }
	isNew, err := a.Receive(ctx, d)
	if exam.CodeOf(err) == exam.Conflict {
		a.RaiseOnce(ctx, "stray_seal", d.Session.ID, "exports/%s%s contradicts the database: %v", d.Rivals[0].Path, seal.Ending, err)
		return nil
	}
	if isNew {
		a.catchUp.changed.Store(true)
		a.Raise(ctx, "database_behind", "the database was behind its seals on disk, as after a restore or a lost log, and has caught up from them; "+
			"exams that had no score yet may be missing")
	}
	return err
}

func (a *Archive) takeBackRemoval(ctx context.Context, f foundSeal) error {
	file, st, err := a.reopen(f)
	if err == nil {
		err = a.ReceiveRemoval(ctx, exam.Seal{Link: f.Link, File: file}, st.Removed)
	}
	if exam.CodeOf(err) == exam.Conflict {
		a.RaiseOnce(ctx, "stray_seal", uuid.Nil, "exports/%s%s contradicts the database: %v", f.path, seal.Ending, err)
		return nil
	}
	return err
}

// trackInFile reads a track file line for line. The assembler would not do: it may join or drop lines.
func trackInFile(name string) exam.Track {
	return func(visit func(*exam.Point) error) error {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		lines := bufio.NewScanner(file)
		for index := 0; lines.Scan(); index++ {
			p := exam.Point{Index: index, Line: lines.Text()}
			if err := errors.Join(p.ParseLine(), visit(&p)); err != nil {
				return err
			}
		}
		return lines.Err()
	}
}
