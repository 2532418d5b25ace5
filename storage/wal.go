package storage

import (
	"context"
	"os"
)

// heldLog is how far the write-ahead log grows by itself: SQLite moves it into the file at 4 MB.
const heldLog = 8 << 20

// checkpoint moves as much of the log into the file as no reader needs, and returns how many bytes are left.
// It has a connection of its own that hardly waits, because TRUNCATE keeps the recorder from writing while it does.
func (db *DB) checkpoint(ctx context.Context, mode string) (left int64, blocked bool, err error) {
	own := connect(db.path, 1, "_pragma=synchronous(FULL)")
	defer own.Close()
	var pageSize, frames, moved int64
	if _, err := own.ExecContext(ctx, "PRAGMA busy_timeout = 50"); err != nil {
		return 0, false, err
	}
	if err := own.QueryRowContext(ctx, "PRAGMA page_size").Scan(&pageSize); err != nil {
		return 0, false, err
	}
	err = own.QueryRowContext(ctx, "PRAGMA wal_checkpoint("+mode+")").Scan(&blocked, &frames, &moved)
	return (frames - moved) * pageSize, blocked, err
}

// emptyLog reports whether the log is now empty. It is not while a reader still needs it.
func (db *DB) emptyLog(ctx context.Context) (bool, error) {
	left, blocked, err := db.checkpoint(ctx, "PASSIVE")
	if err != nil || blocked || left > heldLog {
		return false, err
	}
	_, blocked, err = db.checkpoint(ctx, "TRUNCATE")
	return err == nil && !blocked, err
}

// HeldLog returns the size of the write-ahead log if an open reader has made it grow, and otherwise zero.
func (db *DB) HeldLog(ctx context.Context) int64 {
	log, err := os.Stat(db.path + "-wal")
	if err != nil || log.Size() <= heldLog {
		return 0
	}
	// A large import also leaves a large log, but one that can be moved.
	if left, _, err := db.checkpoint(ctx, "PASSIVE"); err != nil || left <= heldLog/2 {
		return 0
	}
	return log.Size()
}
