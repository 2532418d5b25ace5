// Package alarm keeps alarms about lost or damaged data until an admin has seen them.
//
// They live in a file beside the database, because the database may be what was lost.
package alarm

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"examtrack/internal/atomicfile"
)

const (
	// maxOpen alarms of one kind wait at once. Whatever causes more is found again when those have been seen.
	maxOpen = 100
	maxKept = 5000
)

// Alarm is one thing that went wrong. It holds no ID number.
type Alarm struct {
	ID      int64     `json:"id"` // grows with each alarm
	At      time.Time `json:"at"`
	Kind    string    `json:"kind"`
	Session string    `json:"session"` // the exam's ID, or empty
	Message string    `json:"message"`
}

// Unseen sums up the alarms that wait, for a status.
type Unseen struct {
	Through int64    `json:"through"` // the newest one's ID
	Kinds   []string `json:"kinds"`
}

// Summarise returns nil if there are none.
func Summarise(alarms []Alarm) *Unseen {
	if len(alarms) == 0 {
		return nil
	}
	u := &Unseen{Through: alarms[len(alarms)-1].ID}
	for _, a := range alarms {
		if !slices.Contains(u.Kinds, a.Kind) {
			u.Kinds = append(u.Kinds, a.Kind)
		}
	}
	return u
}

type entry struct {
	Alarm
	Seen bool `json:"seen,omitempty"`
}

// Book is the file of alarms. Several processes may use it at once.
type Book struct {
	path string

	mu      sync.Mutex
	stored  []entry
	unsaved []entry     // raised while the file could not be written
	version fs.FileInfo // of the file that stored was read from

	open atomic.Pointer[[]Alarm] // the status reads this, and must not wait for the disk behind mu
}

// Open returns the book in that file. With no path it is kept in memory alone.
func Open(path string) *Book {
	b := &Book{path: path}
	b.Refresh()
	return b
}

// Unseen returns the alarms that no admin has seen, oldest first.
func (b *Book) Unseen() []Alarm { return *b.open.Load() }

// Raise adds an alarm about something that has just happened, unless the same one is still waiting. It reports whether it did.
func (b *Book) Raise(a Alarm) bool { return b.add(a, func(e entry) bool { return !e.Seen }) }

// RaiseOnce is [Book.Raise] for damage that stays, and so is found again and again. Once seen, it is not raised again.
func (b *Book) RaiseOnce(a Alarm) bool { return b.add(a, func(entry) bool { return true }) }

func (b *Book) add(a Alarm, counts func(entry) bool) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.read()
	waiting := 0
	for _, e := range slices.Concat(b.stored, b.unsaved) {
		if e.Kind == a.Kind && e.Session == a.Session && e.Message == a.Message && counts(e) {
			return false
		}
		if e.Kind == a.Kind && !e.Seen {
			waiting++
		}
	}
	if waiting >= maxOpen {
		return false
	}
	b.unsaved = append(b.unsaved, entry{Alarm: a})
	_ = b.save(nil) // it shows all the same, and Refresh tries again
	return true
}

const mended = " (it has since been mended)"

// Mend says in an exam's alarms of one kind that their cause is gone. They still wait to be seen, and the same damage raises a new one.
func (b *Book) Mend(kind, session string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	isAbout := func(e entry) bool {
		return e.Kind == kind && e.Session == session && !strings.HasSuffix(e.Message, mended)
	}
	if !slices.ContainsFunc(b.stored, isAbout) {
		return
	}
	_ = b.save(func(e *entry) { // the next check tries again
		if isAbout(*e) {
			e.Message += mended
		}
	})
}

// Unmended returns the exams that have an alarm of that kind whose cause is not gone, whether or not it has been seen.
func (b *Book) Unmended(kind string) map[string]bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	sessions := map[string]bool{}
	for _, e := range slices.Concat(b.stored, b.unsaved) {
		if e.Kind == kind && !strings.HasSuffix(e.Message, mended) {
			sessions[e.Session] = true
		}
	}
	return sessions
}

// See notes that an admin has seen the alarms up to and including that ID, and returns them.
// It fails, and they stay, if that cannot be written.
func (b *Book) See(through int64) (seen []Alarm, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	err = b.save(func(e *entry) {
		if !e.Seen && e.ID <= through {
			e.Seen = true
			seen = append(seen, e.Alarm)
		}
	})
	return seen, err
}

// Refresh takes up what other processes have written, and writes what the disk has refused so far.
func (b *Book) Refresh() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.read()
	if len(b.unsaved) > 0 {
		_ = b.save(nil) // until the next call
	}
	b.show()
}

// read keeps what it has if the file cannot be read, and raises an alarm of its own if that is damaged.
func (b *Book) read() {
	info, err := os.Stat(b.path)
	if err != nil || b.version != nil && os.SameFile(info, b.version) && info.ModTime().Equal(b.version.ModTime()) && info.Size() == b.version.Size() {
		return
	}
	stored, err := atomicfile.ReadJSON[[]entry](b.path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return
	}
	b.version = info
	if err != nil {
		b.unsaved = append(b.unsaved, entry{Alarm: Alarm{At: info.ModTime().UTC(), Kind: "alarms_damaged", Message: "the file of alarms was damaged; the audit log has the earlier ones"}})
		return
	}
	b.stored = stored
}

// save writes the unsaved alarms, after change has visited every entry.
func (b *Book) save(change func(*entry)) error {
	defer b.show()
	if b.path == "" {
		return errors.New("the data folder is open for reading only")
	}
	unlock, err := atomicfile.Lock(b.path + ".lock")
	if err != nil {
		return err
	}
	defer unlock()
	b.read()
	all := b.numbered()
	for i := range all {
		if change != nil {
			change(&all[i])
		}
	}
	if len(all) > maxKept {
		oldest := max(slices.IndexFunc(all, func(e entry) bool { return e.Seen }), 0)
		all = slices.Delete(all, oldest, oldest+1)
	}
	text, err := json.MarshalIndent(all, "", " ")
	if err == nil {
		err = atomicfile.Replace(b.path, atomicfile.Shared, atomicfile.Bytes(append(text, '\n')))
	}
	if err == nil {
		b.stored, b.unsaved = all, nil
	}
	return err
}

// numbered returns all entries, with the unsaved ones numbered after the others.
func (b *Book) numbered() []entry {
	all := slices.Concat(b.stored, b.unsaved)
	for i := len(b.stored); i < len(all); i++ {
		all[i].ID = 1
		if i > 0 {
			all[i].ID = all[i-1].ID + 1
		}
	}
	return all
}

func (b *Book) show() {
	open := []Alarm{}
	for _, e := range b.numbered() {
		if !e.Seen {
			open = append(open, e.Alarm)
		}
	}
	b.open.Store(&open)
}
