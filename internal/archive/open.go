package archive

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/clock"
	"examtrack/storage"
)

// catchUpAtStart bounds how long a start waits for the database to catch up from its seals. [Archive.Run] does the rest.
const catchUpAtStart = 5 * time.Second

func newArchive(db *storage.DB, data datadir.Dir, config Config, alarms *alarm.Book) *Archive {
	config.Clock = cmp.Or(config.Clock, clock.System())
	config.Intervals = cmp.Or(config.Intervals, DefaultIntervals)
	a := &Archive{Config: config, DB: db, Data: data, alarms: alarms, spared: map[uuid.UUID]bool{}}
	a.Catalogue = catalogue.New(db.ForReview(), config.Zone, func() int { return a.Rules().PassMark })
	return a
}

// New returns the archive of a data folder, making its key if it has none, or is a backup.
// It fails with [seal.ErrDamagedKey] if the key's file holds no key.
func New(ctx context.Context, db *storage.DB, data datadir.Dir, config Config) (*Archive, error) {
	a := newArchive(db, data, config, alarm.Open(data.Alarms()))
	return a, a.openKey(ctx, false)
}

// ToRead returns an archive that seals nothing, and writes nothing in its data folder but alarms, and those only if keepAlarms is set.
func ToRead(ctx context.Context, db *storage.DB, data datadir.Dir, config Config, keepAlarms bool) *Archive {
	book := alarm.Open("")
	if keepAlarms {
		book = alarm.Open(data.Alarms())
	}
	a := newArchive(db, data, config, book)
	a.readOnly = true
	a.keys.set(a.knownKeys(ctx))
	return a
}

// OpenDespiteDamage opens the archive for the process that holds the data folder's lock, so that the car
// can record whatever has happened to it. It holds the database, the seals on disk and the key against
// each other. What disagrees raises an alarm, and is mended where the rest allows it.
func OpenDespiteDamage(ctx context.Context, data datadir.Dir, config Config) (*Archive, error) {
	_, databaseErr := os.Stat(data.Database())
	wasInUse := hadArchive(data, config)
	db, aside, err := data.OpenOrSetAside(ctx)
	if err != nil {
		return nil, err
	}
	a := newArchive(db, data, config, alarm.Open(data.Alarms()))
	switch {
	case aside != "":
		a.Raise(ctx, "database_damaged", "the database was damaged and is set aside in %s; a new one holds whatever could be read of it", aside)
	case databaseErr != nil && wasInUse:
		a.Raise(ctx, "database_lost", "the database was missing, and a new one is begun; exams with a seal come back from their files, "+
			"and at a centre all that the cars hold. Upload the roster, the site and the cars' models again")
	}
	a.raiseLostFiles(ctx)
	if err := a.openKey(ctx, true); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	a.catchUpFirst(ctx, aside != "" || databaseErr != nil)
	return a, nil
}

// hadArchive reports whether anything but a database shows that the folder has been in use.
func hadArchive(data datadir.Dir, config Config) bool {
	_, keyErr := os.Stat(data.Key())
	exported, _ := os.ReadDir(data.Exports()) // there may be none
	if keyErr == nil || len(exported) > 0 || len(keysIn(data)) > 0 {
		return true
	}
	pinned, _ := config.carKeys() // a centre whose list is damaged does not start
	return len(slices.Concat(slices.Collect(maps.Values(pinned))...)) > 0
}

// catchUpFirst does what cannot wait for [Archive.Run], which tries again whatever fails here.
func (a *Archive) catchUpFirst(ctx context.Context, newDatabase bool) {
	hurried, cancel := context.WithTimeout(ctx, catchUpAtStart)
	defer cancel()
	_, _ = a.takeOver(hurried, false) // what it leaves has its alarm
	_ = a.logged(ctx, "the running session is not held against the seals on disk", a.closeIfSealed(ctx))
	noted := chainEndIn(a.Data)
	last, _ := a.DB.LastLink(ctx, noted.Signer)
	if newDatabase || noted.Sequence > last.Sequence {
		_ = a.catchUpAll(hurried, false)
	}
}

// closeIfSealed keeps the recorder from going on with a session that was finished and sealed before the database fell behind.
func (a *Archive) closeIfSealed(ctx context.Context) error {
	running, err := a.DB.Running(ctx)
	if err != nil || running == nil {
		return err
	}
	s := running.Session
	if s.StoppedAt != nil {
		a.RaiseOnce(ctx, "exam_damaged", s.ID, "the finished exam with serial number %s was edited to record again, and is stopped", s.Serial)
		_, err := a.DB.Append(ctx, &exam.Batch{Session: s.ID, StoppedAt: *s.StoppedAt})
		return err
	}
	found, err := a.lackingSealsOf(ctx, s)
	if err != nil || len(found) == 0 {
		return err
	}
	if err := a.closeRunning(ctx, s.ID); err != nil {
		return err
	}
	return a.takeBack(ctx, found)
}

// closeRunning ends the session at its last point, if it is the running one. No recorder may be using the database.
func (a *Archive) closeRunning(ctx context.Context, id uuid.UUID) error {
	running, err := a.DB.Running(ctx)
	if err != nil || running == nil || running.Session.ID != id {
		return err
	}
	end := cmp.Or(running.LastPoint, running.Session.StartedAt)
	_, err = a.DB.Append(ctx, &exam.Batch{Session: id, StoppedAt: end, EventStart: running.Events, Events: []exam.Event{
		{Kind: exam.EventRestart, At: end}, {Kind: exam.EventCutShort, At: end}, {Kind: exam.EventStop, At: end, Detail: byArchive},
	}})
	return err
}
