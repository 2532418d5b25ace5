package storage_test

import (
	"testing"
	"time"

	. "examtrack/internal/testkit"
)

func TestALoginCountsOnlyWithinItsTimes(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	before, after := Start.Add(-time.Hour), Start.Add(time.Hour)
	OK(t, db.AddLogin(t.Context(), "forgotten", "ann", before, before))
	OK(t, db.AddLogin(t.Context(), "kept", "bob", Start, before))
	OK(t, db.AddLogin(t.Context(), "logged out", "cat", after, Start))
	OK(t, db.RemoveLogin(t.Context(), "logged out"))
	for _, c := range []struct {
		name, hash     string
		oldest, newest time.Time
		want           string
	}{
		{"at both limits", "kept", Start, Start, "bob"},
		{"too old", "kept", Start.Add(time.Millisecond), after, ""},
		{"from the future", "kept", before, Start.Add(-time.Millisecond), ""},
		{"unknown", "guessed", before, after, ""},
		{"logged out", "logged out", before, after, ""},
		{"forgotten at a later login", "forgotten", before, after, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			Equal(t, "account", Must(db.Login(t.Context(), c.hash, c.oldest, c.newest)), c.want)
		})
	}
}
