package storage

import (
	"context"
	"time"
)

// AddLogin remembers whose a cookie is, by its hash, and forgets the logins from before oldest.
func (db *DB) AddLogin(ctx context.Context, hash, account string, now, oldest time.Time) error {
	_, err := db.exec(ctx, "DELETE FROM logins WHERE since_ms < ?4; INSERT INTO logins VALUES (?1, ?2, ?3)",
		hash, account, now.UnixMilli(), oldest.UnixMilli())
	return err
}

// Login returns the account that logged in with that cookie between oldest and newest, or "".
func (db *DB) Login(ctx context.Context, hash string, oldest, newest time.Time) (string, error) {
	return scanValue[string](db.readers.QueryRowContext(ctx,
		"SELECT coalesce(max(account), '') FROM logins WHERE cookie_sha256 = ? AND since_ms BETWEEN ? AND ?",
		hash, oldest.UnixMilli(), newest.UnixMilli()))
}

// RemoveLogin makes a cookie worthless.
func (db *DB) RemoveLogin(ctx context.Context, hash string) error {
	_, err := db.exec(ctx, "DELETE FROM logins WHERE cookie_sha256 = ?", hash)
	return err
}
