package alarm_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"examtrack/internal/archive/alarm"
	. "examtrack/internal/testkit"
)

func unseen(b *alarm.Book) (text string) {
	for _, a := range b.Unseen() {
		text += fmt.Sprint(a.ID, a.Kind, " ")
	}
	return text
}

func TestAnAlarmStaysUntilItIsSeen(t *testing.T) {
	path := filepath.Join(QuickDir(t), "alarms.json")
	b := alarm.Open(path)
	event, damage := alarm.Alarm{Kind: "lost"}, alarm.Alarm{Kind: "damaged"}
	Equal(t, "raised", []bool{b.Raise(event), b.Raise(event), b.RaiseOnce(damage)}, []bool{true, false, true})
	Equal(t, "after a restart", unseen(alarm.Open(path)), "1lost 2damaged ")

	alarm.Open(path).Raise(alarm.Alarm{Kind: "later"}) // by another process, after the admin has looked
	Equal(t, "seen", len(Must(b.See(2))), 2)
	Equal(t, "left", unseen(b), "3later ")
	Equal(t, "only an event comes again", []bool{b.Raise(event), b.RaiseOnce(damage)}, []bool{true, false})
	Equal(t, "summary", alarm.Summarise(b.Unseen()), &alarm.Unseen{Through: 4, Kinds: []string{"later", "lost"}})
}

func TestAnAlarmShowsWhileItsFileCannotBeWritten(t *testing.T) {
	path := filepath.Join(QuickDir(t), "alarms.json")
	OK(t, os.Mkdir(path+".lock", 0o700))
	b := alarm.Open(path)
	b.Raise(alarm.Alarm{Kind: "lost"})
	_, err := b.See(1)
	Equal(t, "seeing it fails", err != nil, true)
	Equal(t, "shown", unseen(b), "1lost ")

	OK(t, os.Remove(path+".lock"))
	b.Refresh()
	Equal(t, "written", unseen(alarm.Open(path)), "1lost ")
}

func TestADamagedFileIsAnAlarmOfItsOwn(t *testing.T) {
	path := filepath.Join(QuickDir(t), "alarms.json")
	OK(t, os.WriteFile(path, []byte("\x00"), 0o600))
	alarm.Open(path)
	Equal(t, "alarms", unseen(alarm.Open(path)), "1alarms_damaged ")
}

func TestAFloodOfOneKindHidesNoOther(t *testing.T) {
	b := alarm.Open("")
	for n := range 150 {
		b.RaiseOnce(alarm.Alarm{Kind: "damaged", Message: fmt.Sprint(n)})
	}
	Equal(t, "another kind is raised", b.Raise(alarm.Alarm{Kind: "lost"}), true)
	Equal(t, "waiting", len(b.Unseen()), 101)
}
