package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/storage"
)

// Backup is [datadir.Dir.Backup] that also holds every exam against its seals. The sealed files of a bad
// one are its only good copy, so they go along. It returns what is bad, and raises an alarm for that.
func Backup(ctx context.Context, data, to datadir.Dir, config Config) (problems Incomplete, err error) {
	lost, err := data.Backup(ctx, string(to))
	if err != nil {
		return nil, err
	}
	problems = raiseLost(data, lost)
	db, err := storage.OpenReadOnly(ctx, data.Database())
	if errors.Is(err, storage.ErrOlder) {
		return problems, nil // only an upgraded database can be checked, and this backup may be the way back from that
	} else if err != nil {
		return problems, fmt.Errorf("the backup is made, but its exams were not checked: %w", err)
	}
	defer db.Close()
	a := ToRead(ctx, db, data, config, data.Writable() && !data.IsBackup())
	lacking, err := a.lackingSeals(ctx) // of exams and decisions that the database has lost; a restore catches up from them
	for _, f := range lacking {
		err = cmp.Or(err, data.CopyExported(f.path, to))
	}
	if err != nil {
		return problems, fmt.Errorf("the backup is made, but lacks exams that only their files show: %w", err)
	}
	err = db.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		if slices.ContainsFunc(lost.Sessions, func(l exam.Session) bool { return l.ID == s.ID }) {
			return nil
		}
		record, check, err := a.checked(ctx, s, TheRawBytesToo)
		if err != nil || !check.Withheld() || lacksNoFile(record) {
			return err
		}
		problems = append(problems, check.about(s))
		for _, r := range slices.Concat(record.Revisions, record.Rivals) {
			err = cmp.Or(err, data.CopyExported(r.Path, to))
		}
		return err
	})
	if err != nil && !errors.Is(err, storage.ErrDamaged) { // which the copy has met too, and named
		return problems, fmt.Errorf("the backup is made, but not all of its exams were checked: %w", err)
	}
	return problems, nil
}

// raiseLost names what a damaged page has kept out of a backup.
func raiseLost(data datadir.Dir, lost storage.Losses) (problems Incomplete) {
	if len(lost.Sessions)+len(lost.Tables) == 0 {
		return nil
	}
	alarms := alarm.Open(data.Alarms())
	raise := func(session, message string) {
		alarms.RaiseOnce(alarm.Alarm{At: time.Now().UTC(), Kind: "exam_damaged", Session: session, Message: message})
		problems = append(problems, message)
	}
	for _, s := range lost.Sessions {
		if s.ID == uuid.Nil {
			raise("", "an exam whose own row is damaged cannot be read from the database")
		} else {
			raise(s.ID.String(), fmt.Sprintf("the exam %s with serial number %s cannot be read from the database", s.ID, s.Serial))
		}
	}
	for _, table := range lost.Tables {
		raise("", fmt.Sprintf("the database's table %q cannot be read in full", table))
	}
	return problems
}
