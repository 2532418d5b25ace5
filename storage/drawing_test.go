package storage_test

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

func putInForce(t *testing.T, db *storage.DB, vehicle, file string, at time.Time) exam.DrawingVersion {
	v := exam.DrawingVersion{ID: uuid.New(), Kind: exam.ModelDrawing, Vehicle: vehicle, SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(file))), At: at, Actor: "admin"}
	if vehicle == "" {
		v.Kind = exam.SiteDrawing
	}
	OK(t, db.AddDrawingVersion(t.Context(), v, []byte(file), "lines of "+file))
	return v
}

func TestASessionKeepsTheDrawingsThatItStartedWith(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	before := stopped(t, db, First, Start)
	// The clock goes back between the uploads, and their order decides.
	old := putInForce(t, db, "01", "old", Start.Add(time.Hour))
	model, yard := putInForce(t, db, "01", "model", Start), putInForce(t, db, "", "yard", Start)
	other := putInForce(t, db, "02", "another car's", Start)
	during := create(t, db, Second, Start.Add(-time.Hour))
	later := putInForce(t, db, "", "later", Start)

	Equal(t, "with none", Must(db.DrawingsOf(t.Context(), before.ID)), exam.Drawings{})
	Equal(t, "with both", Must(db.DrawingsOf(t.Context(), during.ID)), exam.Drawings{ModelSHA256: model.SHA256, SiteSHA256: yard.SHA256})
	Equal(t, "in force", Must(db.DrawingsInForce(t.Context(), "01")), exam.Drawings{ModelSHA256: model.SHA256, SiteSHA256: later.SHA256})
	Equal(t, "an earlier file", string(Must(db.Drawing(t.Context(), old.SHA256))), "old")
	Equal(t, "an unknown file", Must(db.Drawing(t.Context(), "0")), nil)

	OK(t, db.AddDrawingVersion(t.Context(), yard, []byte("yard"), "lines of yard"))
	Equal(t, "versions, after one has come again", Must(db.DrawingVersions(t.Context())), []exam.DrawingVersion{old, model, yard, other, later})
	Equal(t, "the bare lines", Must(db.Site(t.Context())), "lines of later")
}

func TestAnImportGetsTheDrawingsOfItsOwnDay(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	then := putInForce(t, db, "01", "then", Start)
	putInForce(t, db, "01", "now", Start.Add(48*time.Hour))
	for start, want := range map[time.Time]string{Start.Add(-time.Hour): "", Start.Add(time.Hour): then.SHA256} {
		s := exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromImport, StartedAt: start}
		_, _, err := db.Import(t.Context(), s, &exam.Batch{StoppedAt: start.Add(time.Minute)}, exam.AuditEntry{At: Start})
		OK(t, err)
		Equal(t, "model", Must(db.DrawingsOf(t.Context(), s.ID)).ModelSHA256, want)
	}
}
