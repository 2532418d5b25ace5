// Package migrations holds the database's schema as numbered SQL files.
// A file that has been released is never changed: a new one follows it.
package migrations

import "embed"

//go:embed *.sql
var files embed.FS

// All returns the scripts in order. Script i takes the schema from version i to i+1.
func All() []string {
	entries, _ := files.ReadDir(".") // embedded files cannot fail to be read
	scripts := make([]string, len(entries))
	for i, entry := range entries {
		script, _ := files.ReadFile(entry.Name())
		scripts[i] = string(script)
	}
	return scripts
}
