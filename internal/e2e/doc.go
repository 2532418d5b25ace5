// Package e2e holds the tests that drive the built binary, as its users do. They
// run on Linux only, and go test -short leaves them out.
package e2e
