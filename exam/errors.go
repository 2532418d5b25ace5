package exam

import (
	"errors"
	"fmt"
)

// Code says what kind of failure an [Error] is.
type Code string

// The codes. The HTTP API maps each to one status.
const (
	Invalid     Code = "invalid"
	NotFound    Code = "not_found"
	Conflict    Code = "conflict"
	Unavailable Code = "unavailable"

	Unauthorized Code = "unauthorized"
	Forbidden    Code = "forbidden"
	TooLarge     Code = "too_large"
	TooMany      Code = "too_many"
)

// Error is a failure that a user can understand and act on. Its message never
// holds an ID number, so it is safe to log.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
	Field   string `json:"field"`  // the input at fault, if there is one
	Reason  string `json:"reason"` // a stable name for the cause, for programs and translations
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an Error that is not about one field.
func Errorf(code Code, reason, format string, args ...any) *Error {
	return &Error{Code: code, Reason: reason, Message: fmt.Sprintf(format, args...)}
}

// FieldErrorf returns an [Invalid] Error whose message starts with the field's name.
func FieldErrorf(field, reason, format string, args ...any) *Error {
	return &Error{Code: Invalid, Field: field, Reason: reason, Message: field + " " + fmt.Sprintf(format, args...)}
}

// CodeOf returns the code of err, or "" if it is not an [Error].
func CodeOf(err error) Code {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return ""
}
