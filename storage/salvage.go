package storage

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	sqlite3 "modernc.org/sqlite/lib"

	"examtrack/exam"
	"examtrack/migrations"
)

// Losses are what [Salvage] could not copy.
type Losses struct {
	Sessions []exam.Session // zero for one whose own row cannot be read
	Tables   []string       // those that belong to no session, and are not whole
}

// Salvage copies what can be read of a damaged database to a file, in place of any that is there. Each session is copied
// whole or not at all, those with no score first and then the newest. When ctx ends
// it keeps what it has, and returns ctx's error. The caller syncs the file.
func Salvage(ctx context.Context, from, to string) (lost Losses, err error) {
	setUp := context.WithoutCancel(ctx)
	source, err := findSource(setUp, from)
	if err != nil {
		return lost, err
	}
	if to, err = filepath.Abs(to); err != nil {
		return lost, err
	}
	if err := os.Remove(to); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return lost, err
	}
	s := salvage{DB: connect(to, 1, "_pragma=synchronous(OFF)&_pragma=journal_mode(MEMORY)")}
	defer s.Close()
	if err := s.begin(setUp, source); err != nil {
		return lost, err
	}
	for _, table := range s.ofArchive {
		whole, err := s.copyTable(setUp, table)
		if err != nil {
			return lost, err
		}
		if !whole {
			lost.Tables = append(lost.Tables, table.name)
		}
	}
	lost.Sessions, err = s.copySessions(ctx)
	return lost, cmp.Or(s.relink(setUp), err)
}

// salvage is the new file, with the damaged one attached as old.
type salvage struct {
	*sql.DB
	ofSession, ofArchive []table
}

// table leaves out the columns that SQLite computes.
type table struct{ name, columns string }

func (t table) sessionColumn() string {
	if t.name == "sessions" {
		return "key"
	}
	return "session"
}

func (t table) copyWhere(condition string) string {
	return fmt.Sprintf("REPLACE INTO main.%[1]s (%[2]s) SELECT %[2]s FROM old.%[1]s WHERE %[3]s", t.name, t.columns, condition)
}

func (s *salvage) begin(ctx context.Context, from source) error {
	schema := strings.Join(migrations.All()[:from.version], "\n") + fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, from.version)
	if _, err := s.ExecContext(ctx, schema); err != nil {
		return err
	}
	tables, err := list(ctx, s, func(row scanner) (t table, err error) {
		err = row.Scan(&t.name, &t.columns)
		return t, err
	}, `SELECT t.name, group_concat('"' || c.name || '"') FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND t.name NOT IN ('days', 'changes', 'sqlite_sequence') GROUP BY t.name`)
	if err != nil {
		return err
	}
	children, err := list(ctx, s, scanValue[string], `SELECT t.name FROM sqlite_schema t, pragma_foreign_key_list(t.name) k WHERE k."table" = 'sessions'`)
	if err != nil {
		return err
	}
	for _, t := range tables {
		switch {
		case t.name == "sessions":
			s.ofSession = slices.Insert(s.ofSession, 0, t)
		case t.name == "seals": // those of removals have no session
			s.ofSession, s.ofArchive = append(s.ofSession, t), append(s.ofArchive, t)
		case slices.Contains(children, t.name):
			s.ofSession = append(s.ofSession, t)
		default:
			s.ofArchive = append(s.ofArchive, t)
		}
	}
	_, err = s.ExecContext(ctx, "ATTACH ? AS old", fileURL(from.path, from.options))
	return err
}

// copyTable copies a table that belongs to no session, or leaves it empty if it is damaged. Only the
// audit log cannot be had again from the seals, the cars or the users, so it is copied around its damage.
func (s *salvage) copyTable(ctx context.Context, t table) (whole bool, err error) {
	condition := "1"
	if t.name == "seals" {
		condition = "session IS NULL"
	}
	_, err = s.ExecContext(ctx, t.copyWhere(condition))
	if err == nil || t.name != "audit" {
		return err == nil, unlessFull(err)
	}
	const step, mostMissing = 20, 500 // so it ends after 10,000 entries that are lost or were never there
	for first, missing := 1, 0; missing < mostMissing; first += step {
		copied, err := rowsChanged(s.ExecContext(ctx, t.copyWhere("key BETWEEN ? AND ?"), first, first+step-1))
		if unlessFull(err) != nil {
			return false, err
		}
		missing++
		if copied > 0 {
			missing = 0
		}
	}
	return false, nil
}

// relink gives each copied seal its place in the chain again, if that was lost. A seal's file begins with a statement in JSON.
func (s *salvage) relink(ctx context.Context) error {
	for {
		links, err := list(ctx, s, func(row scanner) (l exam.Link, err error) {
			var file []byte
			var statement struct {
				Previous string `json:"previous_seal_sha256"`
			}
			err = row.Scan(&l.Signer, &l.Sequence, &file)
			_ = json.NewDecoder(bytes.NewReader(file)).Decode(&statement) // the check of its exam names a damaged one
			l.SHA256, l.Previous = fmt.Sprintf("%x", sha256.Sum256(file)), statement.Previous
			return l, err
		}, "SELECT signer, sequence, file FROM main.seals WHERE (signer, sequence) NOT IN (SELECT signer, sequence FROM main.links) LIMIT 10000")
		if err != nil || len(links) == 0 {
			return err
		}
		for _, l := range links {
			if _, err := s.ExecContext(ctx, "INSERT INTO main.links VALUES (?, ?, ?, ?)", l.Signer, l.Sequence, l.SHA256, l.Previous); err != nil {
				return err
			}
		}
	}
}

// unlessFull drops an error that the damage has caused. A full disk is no fault of what was being copied.
func unlessFull(err error) error {
	if resultCode(err) == sqlite3.SQLITE_FULL {
		return err
	}
	return nil
}

func (s *salvage) copySessions(ctx context.Context) (lost []exam.Session, err error) {
	steady := context.WithoutCancel(ctx)
	last, err := scanValue[int64](s.QueryRowContext(steady, strings.Replace(lastKey, "FROM ", "FROM old.", 1)))
	if err != nil {
		last, err = scanValue[int64](s.QueryRowContext(steady, "SELECT coalesce(max(key), 0) FROM old.sessions"))
	}
	if err != nil {
		return nil, asDamage(err)
	}
	// No file holds an exam that has no score. If their index is damaged, they come in their turn.
	keys, _ := list(steady, s, scanValue[int64], "SELECT key FROM old.sessions WHERE state IN ('recording', 'stopped') ORDER BY key DESC")
	for key := last; key > 0; key-- {
		keys = append(keys, key)
	}
	tried := map[int64]bool{}
	for _, key := range keys {
		if tried[key] || ctx.Err() != nil {
			continue
		}
		tried[key] = true
		err := s.copySession(steady, key)
		if unlessFull(err) != nil {
			return lost, err
		}
		if err != nil {
			row, _ := scanSession(s.QueryRowContext(steady, "SELECT "+sessionColumns+" FROM old.sessions WHERE key = ?", key))
			lost = append(lost, row)
		}
	}
	return lost, ctx.Err()
}

func (s *salvage) copySession(ctx context.Context, key int64) error {
	states, err := list(ctx, s, scanValue[exam.State], "SELECT state FROM old.sessions WHERE key = ?", key)
	if err != nil || len(states) == 0 {
		return err
	}
	decided := states[0] == exam.Scored || states[0] == exam.Void
	for _, t := range s.ofSession {
		err := s.copyRows(ctx, t, key)
		needless := t.name == "figures" || !decided && slices.Contains(needlessUntilDecided, t.name) // figures are taken again from the points
		if err != nil && (!needless || unlessFull(err) != nil) {
			return errors.Join(err, s.drop(ctx, key))
		}
	}
	// The triggers have counted each mark and revision again.
	_, err = s.ExecContext(ctx, "UPDATE main.sessions SET version = (SELECT version FROM old.sessions WHERE key = ?1) WHERE key = ?1", key)
	return err
}

// needlessUntilDecided are the tables that an exam with no score can do without. It has no file to be rebuilt from.
var needlessUntilDecided = []string{"revisions", "seals", "rivals", "rebuilt", "twins", "fingerprints", "holdings"}

// copyRows copies a session's rows of one table. If that fails, the damage may be only in the table's index.
func (s *salvage) copyRows(ctx context.Context, t table, key int64) error {
	_, err := s.ExecContext(ctx, t.copyWhere(t.sessionColumn()+" = ?"), key)
	if err != nil && !slices.Contains([]string{"sessions", "points"}, t.name) { // their rows are their index
		_, err = s.ExecContext(ctx, t.copyWhere("+session = ?"), key)
	}
	return err
}

// drop takes back what has been copied of a session.
func (s *salvage) drop(ctx context.Context, key int64) (err error) {
	for _, t := range s.ofSession {
		_, dropErr := s.ExecContext(ctx, fmt.Sprintf("DELETE FROM main.%s WHERE %s = ?", t.name, t.sessionColumn()), key)
		err = cmp.Or(err, dropErr)
	}
	return err
}
