package archive

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/host/logging"
	"examtrack/recorder"
)

// byArchive is the actor of what the archive does by itself.
const byArchive = "(archive)"

// Raise raises an alarm about something that has just happened. It stays until an admin has seen it.
func (a *Archive) Raise(ctx context.Context, kind, format string, args ...any) {
	a.note(ctx, a.alarms.Raise, kind, uuid.Nil, fmt.Sprintf(format, args...))
}

// RaiseOnce raises an alarm about damage that stays, and is found again and again. Once
// an admin has seen it, the same message is not raised again. The session may be zero.
func (a *Archive) RaiseOnce(ctx context.Context, kind string, session uuid.UUID, format string, args ...any) {
	a.note(ctx, a.alarms.RaiseOnce, kind, session, fmt.Sprintf(format, args...))
}

func (a *Archive) note(ctx context.Context, add func(alarm.Alarm) bool, kind string, session uuid.UUID, message string) {
	raised := alarm.Alarm{At: a.Clock.Now(), Kind: kind, Message: logging.Mask(message)}
	if session != uuid.Nil {
		raised.Session = session.String()
	}
	if !add(raised) || a.readOnly {
		return
	}
	a.Logger.Error(raised.Message, "kind", kind, "session", raised.Session)
	a.auditAlarm(ctx, exam.AuditEntry{At: raised.At, Actor: byArchive, Action: "alarm"}, raised)
}

// auditAlarm goes ahead if the database takes no entry, because that may be what the alarm is about.
func (a *Archive) auditAlarm(ctx context.Context, entry exam.AuditEntry, about alarm.Alarm) {
	entry.Session, entry.Detail = about.Session, about.Kind+": "+about.Message
	_ = a.logged(ctx, "an alarm is missing from the audit log", a.DB.Audit(context.WithoutCancel(ctx), entry))
}

// Alarms returns the alarms about lost or damaged data that no admin has seen, oldest first.
func (a *Archive) Alarms() []alarm.Alarm { return a.alarms.Unseen() }

// KnownBad returns the IDs of the exams that were edited or damaged when they were last held against their seals.
func (a *Archive) KnownBad() map[string]bool { return a.alarms.Unmended("exam_damaged") }

// SeeAlarms ends the alarms up to and including that ID. by names the admin, for the audit log.
// It fails with [exam.Unavailable] if that cannot be written.
func (a *Archive) SeeAlarms(ctx context.Context, through int64, by exam.AuditEntry) error {
	seen, err := a.alarms.See(through)
	if err != nil {
		return exam.Errorf(exam.Unavailable, "storage", "the alarms stay, because their file cannot be written: %v", err)
	}
	by.Action = "seen"
	for _, each := range seen {
		a.auditAlarm(ctx, by, each)
	}
	return nil
}

// addAlarms adds the newest waiting alarm of each kind, so that the status stays small.
func (a *Archive) addAlarms(n *recorder.Notices) (kinds map[string]int) {
	unseen := a.Alarms()
	kinds = map[string]int{}
	for _, each := range unseen {
		kinds[each.Kind]++
	}
	passed := map[string]int{}
	for _, each := range unseen {
		passed[each.Kind]++
		switch count := kinds[each.Kind]; {
		case passed[each.Kind] < count:
		case count == 1:
			n.Alarm(each.Kind, "%s", each.Message)
		default:
			n.Alarm(each.Kind, "%s (and %d more under Records)", each.Message, count-1)
		}
	}
	return kinds
}
