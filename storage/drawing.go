package storage

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"math"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Drawing returns the file of a car model or a site, or nil if none is stored under that SHA-256.
func (db *DB) Drawing(ctx context.Context, sha256 string) ([]byte, error) {
	return scanValue[[]byte](db.readers.QueryRowContext(ctx, "SELECT (SELECT file FROM drawings WHERE sha256 = ?)", sha256))
}

// KeepDrawing stores a file under its SHA-256, without putting it in force.
func (db *DB) KeepDrawing(ctx context.Context, file []byte) error {
	return db.write(ctx, func(tx *sql.Tx) error { return keepDrawing(ctx, tx, file) })
}

func keepDrawing(ctx context.Context, tx *sql.Tx, file []byte) error {
	_, err := tx.ExecContext(ctx, "INSERT INTO drawings VALUES (?1, ?2) ON CONFLICT DO UPDATE SET file = ?2 WHERE file != ?2",
		fmt.Sprintf("%x", sha256.Sum256(file)), file)
	return err
}

// AddDrawingVersion puts a version in force, unless one with its ID is stored. file is nil for a removal.
// For a site, geojson is what [DB.Site] gives from then on.
func (db *DB) AddDrawingVersion(ctx context.Context, v exam.DrawingVersion, file []byte, geojson string) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		added, err := rowsChanged(tx.ExecContext(ctx, "INSERT INTO drawing_versions VALUES (NULL, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
			v.ID, v.Kind, v.Vehicle, v.SHA256, v.At.UnixMilli(), v.Actor))
		if err == nil && file != nil {
			err = keepDrawing(ctx, tx, file)
		}
		if err == nil && added > 0 && v.Kind == exam.SiteDrawing {
			_, err = tx.ExecContext(ctx, replaceSite, geojson)
		}
		return err
	})
}

// DrawingVersions returns every version of every model and of the site, oldest first.
func (db *DB) DrawingVersions(ctx context.Context) ([]exam.DrawingVersion, error) {
	return list(ctx, db.readers, func(row scanner) (v exam.DrawingVersion, err error) {
		err = row.Scan(&v.ID, &v.Kind, &v.Vehicle, &v.SHA256, timeAt{&v.At}, &v.Actor)
		return v, err
	}, "SELECT id, kind, vehicle, sha256, at_ms, actor FROM drawing_versions ORDER BY key")
}

// DrawingsInForce returns what an exam that starts now in that vehicle is measured with.
func (db *DB) DrawingsInForce(ctx context.Context, vehicle string) (exam.Drawings, error) {
	return drawingsInForce(ctx, db.readers, vehicle, anyTime)
}

// anyTime lets the order of the versions decide, so that no clock does.
const anyTime = math.MaxInt64

func drawingsInForce(ctx context.Context, q querier, vehicle string, atMS int64) (d exam.Drawings, err error) {
	const last = "coalesce((SELECT sha256 FROM drawing_versions WHERE kind = ? AND vehicle = ? AND at_ms <= ? ORDER BY key DESC LIMIT 1), '')"
	err = q.QueryRowContext(ctx, "SELECT "+last+", "+last, exam.ModelDrawing, vehicle, atMS, exam.SiteDrawing, "", atMS).Scan(&d.ModelSHA256, &d.SiteSHA256)
	return d, err
}

// DrawingsOf returns those that were in force when a session started.
func (db *DB) DrawingsOf(ctx context.Context, id uuid.UUID) (d exam.Drawings, err error) {
	err = db.readers.QueryRowContext(ctx, "SELECT coalesce(max(model_sha256), ''), coalesce(max(site_sha256), '') FROM session_drawings WHERE session = "+keyOf, id).
		Scan(&d.ModelSHA256, &d.SiteSHA256)
	return d, err
}

// SetDrawingsOf is for a session that was started in another database, under the drawings in force there.
func (db *DB) SetDrawingsOf(ctx context.Context, id uuid.UUID, d exam.Drawings) error {
	return db.write(ctx, func(tx *sql.Tx) error { return setDrawingsOf(ctx, tx, id, d) })
}

func setDrawingsOf(ctx context.Context, tx *sql.Tx, id uuid.UUID, d exam.Drawings) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM session_drawings WHERE session = (SELECT key FROM sessions WHERE id = ?1);
		INSERT INTO session_drawings SELECT key, ?2, ?3 FROM sessions WHERE id = ?1 AND ?2 || ?3 != ''`, id, d.ModelSHA256, d.SiteSHA256)
	return err
}

// noteDrawingsInForce gives a new session the drawings that were in force at that time.
func noteDrawingsInForce(ctx context.Context, tx *sql.Tx, s exam.Session, atMS int64) error {
	d, err := drawingsInForce(ctx, tx, s.Vehicle, atMS)
	if err != nil || d == (exam.Drawings{}) {
		return err
	}
	return setDrawingsOf(ctx, tx, s.ID, d)
}
