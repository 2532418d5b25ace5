package seal

import "fmt"

// A Problem is what is wrong with a file, or with a whole ZIP.
type Problem struct {
	Reason  string // a stable name for the cause, for programs and translations
	About   string // the name or key that the message holds, if any
	message string
}

func (p *Problem) Error() string { return p.message }

func problem(reason, message string) error { return &Problem{Reason: reason, message: message} }

func problemAbout(reason, format, about string) error {
	return &Problem{Reason: reason, About: about, message: fmt.Sprintf(format, about)}
}

func errRenamed(sealedAs string) error {
	return problemAbout("renamed", "renamed: it was sealed as %s", sealedAs)
}

var (
	errUnsealed    = problem("unsealed", "unsealed: no seal stands beside this file")
	errOtherKind   = problem("other_kind", "unsealed: the seal beside it covers only the .txt and .raw files")
	errMissing     = problem("missing", "missing: the seal is there, but its track file is not")
	errUnconfirmed = problem("unconfirmed", "unconfirmed: the session, or the recorder's key, was changed between its stop and its score")
	errChanged     = problem("changed", "changed or cut: its SHA-256 is not the sealed one")
	errRawChanged  = problem("raw_changed", "changed or cut: the .raw file beside it is not the sealed one")

	errSealUnreadable = problem("seal_changed", "the seal was changed or cut: it cannot be read")
	errSealForged     = problem("seal_changed", "the seal was changed: its signature does not hold")

	errNoDrawing      = problem("drawing_missing", "missing: a seal names this car model or site, and it is not there")
	errDrawingChanged = problem("drawing_changed", "changed or cut: its SHA-256 is not the one in its name")
)

// A Remark is worth knowing of a good file.
type Remark struct{ Kind, Text string }
