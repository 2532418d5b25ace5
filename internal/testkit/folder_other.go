//go:build !linux

package testkit

import "testing"

// QuickDir is t.TempDir here.
func QuickDir(t testing.TB) string { return t.TempDir() }
