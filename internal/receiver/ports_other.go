//go:build !linux

package receiver

import (
	"context"

	"go.bug.st/serial"
)

// Ports lists the serial ports.
func Ports() ([]string, error) { return serial.GetPortsList() }

// InUse is false here, where opening a port that is in use fails by itself.
func InUse(string) bool { return false }

// otherHolders is empty here, for the same reason.
func otherHolders(string) []string { return nil }

func watchUse(context.Context, string) (await, stop func()) { return func() {}, func() {} }
