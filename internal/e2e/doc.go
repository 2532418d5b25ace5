// Package e2e holds the tests that drive the built binary, as its users do. They
// run on Linux only, and go test -short leaves them out.
//
// The files named rig_* hold what several tests share, and no test of their own.
package e2e
