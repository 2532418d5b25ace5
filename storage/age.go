package storage

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// Age is how long an archive has existed, and what its clocks should have said when that was noted.
type Age struct {
	Counted          time.Duration
	Expected, Second time.Time // Second is zero where there is only one clock
}

// Age returns what [DB.SetAge] last stored, or the zero value.
func (db *DB) Age(ctx context.Context) (age Age, err error) {
	var counted int64
	err = db.readers.QueryRowContext(ctx, "SELECT counted_ms, expected_ms, second_ms FROM age").Scan(&counted, timeAt{&age.Expected}, timeAt{&age.Second})
	if errors.Is(err, sql.ErrNoRows) {
		return age, nil
	}
	age.Counted = time.Duration(counted) * time.Millisecond
	return age, err
}

// SetAge stores the archive's age. The sessions that came since the last call count as held from now.
func (db *DB) SetAge(ctx context.Context, age Age) error {
	_, err := db.exec(ctx, `INSERT OR REPLACE INTO age VALUES (1, ?1, ?2, ?3);
		UPDATE holdings SET age_ms = ?1 WHERE age_ms IS NULL`, age.Counted.Milliseconds(), age.Expected.UnixMilli(), millis(age.Second))
	return err
}
