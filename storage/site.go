package storage

import "context"

// Site returns the exam site's lines as GeoJSON, or "" if none were uploaded.
func (db *DB) Site(ctx context.Context) (string, error) {
	return scanValue[string](db.readers.QueryRowContext(ctx, "SELECT coalesce(max(geojson), '') FROM site"))
}

// SetSite replaces the site's lines.
func (db *DB) SetSite(ctx context.Context, geojson string) error {
	_, err := db.exec(ctx, "REPLACE INTO site VALUES (1, ?)", geojson)
	return err
}
