package storage

import "context"

// Site returns the exam site's lines as GeoJSON, or "" if none were uploaded.
func (db *DB) Site(ctx context.Context) (string, error) {
	return scanValue[string](db.readers.QueryRowContext(ctx, "SELECT coalesce(max(geojson), '') FROM site"))
}

const replaceSite = "REPLACE INTO site VALUES (1, ?)"

// SetSite replaces the lines that plans show. Only [DB.AddDrawingVersion] changes what exams are measured with.
func (db *DB) SetSite(ctx context.Context, geojson string) error {
	_, err := db.exec(ctx, replaceSite, geojson)
	return err
}
