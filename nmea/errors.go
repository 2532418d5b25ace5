package nmea

import (
	"errors"
	"fmt"
)

// The ways in which a line can fail. Test for them with [errors.Is].
var (
	ErrChecksum = errors.New("wrong or missing checksum")
	ErrCut      = errors.New("line is cut off")
	ErrField    = errors.New("bad field")
)

// Error describes a line that is damaged, or that this package cannot read.
type Error struct {
	Type  string // as in [Header]; empty if the line has lost its name
	Field string // for ErrField: which field
	Value string // and what it held
	Err   error  // ErrChecksum, ErrCut or ErrField

	// Verified means that the checksum is right. So the line is not damaged: it has
	// a layout or a code that this package does not know.
	Verified bool
}

func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Field != "" {
		text = fmt.Sprintf("%s: %s %q", text, e.Field, e.Value)
	}
	if e.Type == "" {
		return text
	}
	return e.Type + ": " + text
}

// Unwrap returns the kind of damage.
func (e *Error) Unwrap() error { return e.Err }
