package archive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
)

// ErrDrawingLost means that neither the database nor the exports folder has a drawing as its hash names it.
var ErrDrawingLost = errors.New("the archive does not have that car model or site")

// PutInForce makes a file, or with nil the lack of one, the newest version of its kind and vehicle. The file is one that
// its format's package has written. A version with no ID is a new one, and one that is stored already changes nothing.
func (a *Archive) PutInForce(ctx context.Context, v exam.DrawingVersion, file []byte) (exam.DrawingVersion, error) {
	if v.ID == uuid.Nil {
		v.ID = uuid.New()
	}
	var lines site.Site
	var err error
	switch {
	case file == nil:
		v.SHA256 = ""
	case v.Kind == exam.SiteDrawing:
		v.SHA256 = seal.Hash(file)
		lines, err = site.Parse(file)
	default:
		v.SHA256 = seal.Hash(file)
		if _, err = carmodel.Parse(file); err == nil {
			err = a.adoptSite(ctx, v.At)
		}
	}
	if err != nil {
		return v, err
	}
	bare, _ := json.Marshal(lines.Bare()) // its numbers are finite
	return v, a.DB.AddDrawingVersion(ctx, v, file, string(bare))
}

// AuditDetail names a version in the audit log: its vehicle, if it has one, and the start of its hash.
func AuditDetail(v exam.DrawingVersion) string {
	return strings.TrimSpace(fmt.Sprintf("%s %.8s", v.Vehicle, v.SHA256))
}

// IsAdopted reports whether nobody uploaded the version for measuring: the first release stored its lines as a background.
func IsAdopted(v exam.DrawingVersion) bool { return v.Actor == byArchive }

// adoptSite makes a first version of the lines that the first release stored. It waits for the
// first model, so that an upgrade alone adds nothing to anybody's seals and exports.
func (a *Archive) adoptSite(ctx context.Context, at time.Time) error {
	versions, err := a.DB.DrawingVersions(ctx)
	if err != nil || slices.ContainsFunc(versions, func(v exam.DrawingVersion) bool { return v.Kind == exam.SiteDrawing }) {
		return err
	}
	stored, err := a.DB.Site(ctx)
	if lines, unusable := site.Parse([]byte(stored)); unusable == nil { // any other stays a background, and is never measured against
		_, err = a.PutInForce(ctx, exam.DrawingVersion{Kind: exam.SiteDrawing, At: at, Actor: byArchive}, lines.File())
	}
	return err
}

// Drawing returns a drawing's file. If the database has lost it, it is taken back from the exports folder. It fails with [ErrDrawingLost].
func (a *Archive) Drawing(ctx context.Context, d seal.Drawing) ([]byte, error) {
	if file, _ := a.DB.Drawing(ctx, d.SHA256); seal.Hash(file) == d.SHA256 { // a bad page is a loss like any other
		return file, nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if !d.IsWellFormed() {
		return nil, ErrDrawingLost
	}
	file, err := os.ReadFile(a.local(d.Path()))
	if err != nil || seal.Hash(file) != d.SHA256 {
		return nil, ErrDrawingLost
	}
	if !a.readOnly {
		_ = a.DB.KeepDrawing(ctx, file) // the next reading tries again
	}
	return file, nil
}

// DrawingFiles returns the files of those of an exam's drawings that the archive has, and reports whether that is all of them.
func (a *Archive) DrawingFiles(ctx context.Context, named exam.Drawings) (files [][]byte, all bool) {
	wanted := seal.DrawingsIn(named)
	for _, d := range wanted {
		if file, err := a.Drawing(ctx, d); err == nil {
			files = append(files, file)
		}
	}
	return files, len(files) == len(wanted)
}

// KeepDrawings stores the files that came with an exam.
func (a *Archive) KeepDrawings(ctx context.Context, files [][]byte) error {
	for _, file := range files {
		if err := a.DB.KeepDrawing(ctx, file); err != nil {
			return err
		}
	}
	return nil
}

// sealedDrawing returns a drawing that a seal names as a file of the exports folder. If that is lost, it raises an alarm.
func (a *Archive) sealedDrawing(ctx context.Context, d seal.Drawing) (file, error) {
	content, err := a.Drawing(ctx, d)
	if errors.Is(err, ErrDrawingLost) {
		err = fmt.Errorf("%.100s is lost or has been changed, so the exams that name it cannot be measured; copy it from a ZIP into the exports folder", d.Path())
		a.RaiseOnce(ctx, "drawing_lost", uuid.Nil, "%v", err)
	}
	return file{d.Path(), d.SHA256, atomicfile.Bytes(content)}, err
}

// drawingsOf returns those of a sealed exam that can be had. One that is lost must not keep its track file away.
func (a *Archive) drawingsOf(ctx context.Context, record exam.Record) (files []file) {
	for _, d := range seal.DrawingsIn(record.Summary.Drawings) {
		if f, err := a.sealedDrawing(ctx, d); err == nil {
			files = append(files, f)
		}
	}
	return files
}
