package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/seal"
	"examtrack/nmea"
	"examtrack/storage"
)

// SealState says how what is stored of an exam stands to what was signed.
type SealState string

// The states.
const (
	Matches    SealState = "matches"    // its seals
	Signed     SealState = "signed"     // it has no seal yet, and matches the signature made at its stop
	Unsigned   SealState = "unsigned"   // it is recording, or has only just been stopped or corrected
	Differs    SealState = "differs"    // it has been edited
	Unreadable SealState = "unreadable" // it is damaged, or part of it is lost
)

// Check is what holding an exam against its seals has found.
type Check struct {
	State   SealState   `json:"state"`
	Differs []seal.Part `json:"differs"`
	Rebuilt bool        `json:"rebuilt"` // from its files, so its raw bytes are gone

	cause         error // why it is unreadable
	stoppedBefore bool  // the first release stopped it, which kept no list of its keys
}

// Bad reports whether the exam cannot be relied on as it is stored.
func (c Check) Bad() bool { return c.State == Differs || c.State == Unreadable }

// Withheld reports whether the exam's track must not be handed out. One that differs only in its stop's signature is
// handed out if the first release stopped it, because that may have lost the key without a trace.
func (c Check) Withheld() bool {
	return c.Bad() && (!c.stoppedBefore || !slices.Equal(c.Differs, []seal.Part{seal.PartStop}))
}

// Problem says in words what is wrong with a bad exam.
func (c Check) Problem() string {
	if c.State == Unreadable {
		return fmt.Sprint("cannot be read: ", c.cause)
	}
	var parts []string
	for _, part := range c.Differs {
		parts = append(parts, string(part))
	}
	return "no longer matches what was sealed or signed; it differs in: " + strings.Join(parts, ", ")
}

func (c Check) about(s exam.Session) string {
	return fmt.Sprintf("the exam %s with serial number %s %s", s.ID, s.Serial, c.Problem())
}

// Depth says how much a check reads.
type Depth int

// The depths.
const (
	ThePoints Depth = iota // all that a page or a track shows
	TheRawBytesToo
)

// Check holds what is stored of an exam against its seals, or against its stop's signature until it has one.
// A bad exam raises an alarm. It fails only if ctx ends, or the centre's list of cars cannot be read.
func (a *Archive) Check(ctx context.Context, s exam.Session, depth Depth) (Check, error) {
	_, check, err := a.checked(ctx, s, depth)
	return check, err
}

// checked is Check that also returns the record, as far as that could be read.
func (a *Archive) checked(ctx context.Context, s exam.Session, depth Depth) (exam.Record, Check, error) {
	trusted, err := a.trustedFor(s.Vehicle)
	if err != nil {
		return exam.Record{}, Check{}, err
	}
	record, check := a.inspect(ctx, s, trusted, depth)
	if check.Bad() && ctx.Err() == nil {
		// The reading takes more than one moment, in which the exam may have been replaced or removed.
		record, check = a.inspect(ctx, s, trusted, depth)
	}
	if ctx.Err() != nil {
		return record, check, ctx.Err()
	}
	switch {
	case check.Bad() && !a.isOfLostKey(check):
		a.RaiseOnce(ctx, "exam_damaged", s.ID, "%s", check.about(s))
	case depth == TheRawBytesToo && (check.State == Matches || check.State == Signed):
		a.alarms.Mend("exam_damaged", s.ID.String())
	}
	return record, check, nil
}

// isOfLostKey reports whether the loss of the list of cars explains a check. Its own alarm must not be buried under one for each exam.
func (a *Archive) isOfLostKey(c Check) bool {
	onlyItsKey := slices.Equal(c.Differs, []seal.Part{seal.PartSeal}) || slices.Equal(c.Differs, []seal.Part{seal.PartStop})
	return onlyItsKey && slices.ContainsFunc(a.Alarms(), func(each alarm.Alarm) bool {
		return each.Kind == "file_lost" && strings.HasPrefix(each.Message, filepath.Base(a.Data.Vehicles()))
	})
}

func (a *Archive) inspect(ctx context.Context, s exam.Session, trusted []string, depth Depth) (exam.Record, Check) {
	record, err := a.DB.Record(ctx, s.ID)
	check := Check{State: Signed, Differs: []seal.Part{}, Rebuilt: record.Summary.Rebuilt, stoppedBefore: record.Summary.MarksSHA256 == ""}
	switch noSummary := errors.Is(err, storage.ErrNoSummary); {
	case noSummary && (record.Session.Complete != nil || isSealed(record)):
		check.State, check.Differs = Differs, []seal.Part{seal.PartReport} // it had one
		return record, check
	case noSummary || exam.CodeOf(err) == exam.NotFound:
		check.State = Unsigned
		return record, check
	}
	var ofTrack []seal.Part
	if err == nil {
		ofTrack, err = a.compareTrack(ctx, record, depth)
	}
	if planted, _ := a.hasPlantedRevision(ctx, record); planted {
		check.Differs = append(check.Differs, seal.PartScore)
	}
	if err != nil {
		check.State, check.cause = Unreadable, err
		return record, check
	}
	check.Differs = slices.Concat(check.Differs, seal.Compare(record, trusted), compareRow(record), ofTrack)
	slices.Sort(check.Differs)
	check.Differs = append([]seal.Part{}, slices.Compact(check.Differs)...)
	switch {
	case len(check.Differs) > 0:
		check.State = Differs
	case !isSealed(record):
	case seal.IsAwaited(record):
		check.State = Unsigned // no signature covers the score that is shown
	default:
		check.State = Matches
	}
	return record, check
}

func isSealed(r exam.Record) bool {
	return len(r.Revisions) > 0 && r.Revisions[0].Seal != nil || len(r.Rivals) > 0
}

// compareRow holds the columns that lists show against the revisions and the report, which the seals cover.
func compareRow(r exam.Record) (differing []seal.Part) {
	s, want := r.Session, exam.Session{State: exam.Stopped}
	for _, revision := range r.Revisions {
		want = revision.Applied(want)
	}
	if s.State != want.State || (s.Score == nil) != (want.Score == nil) || s.Score != nil && *s.Score != *want.Score {
		differing = append(differing, seal.PartScore)
	}
	report, findings := r.Summary.Report, len(r.Summary.Report.Findings)
	if r.Summary.Remark != nil {
		findings++
	}
	if s.Complete == nil || *s.Complete != report.Complete || s.Findings != findings || s.Points != report.Points {
		differing = append(differing, seal.PartReport)
	}
	return differing
}

func (a *Archive) compareTrack(ctx context.Context, r exam.Record, depth Depth) (differing []seal.Part, err error) {
	if lostPoints(r) {
		return nil, errors.New("its points are lost, and only its seals are left")
	}
	followLines := true
	hash, err := hashOf(func(w io.Writer) error {
		return a.DB.Track(ctx, r.Session.ID)(func(p *exam.Point) error {
			followLines = followLines && followsLine(p)
			_, err := io.WriteString(w, p.Line+"\r\n")
			return err
		})
	})
	if err != nil {
		// A line that was edited has a wrong checksum, and is no sign of a damaged disk.
		if _, readErr := hashOf(func(w io.Writer) error { return a.writeLines(ctx, w, r.Session.ID) }); readErr != nil {
			return nil, readErr
		}
	}
	if err != nil || hash != r.Summary.TrackSHA256 || !followLines {
		differing = append(differing, seal.PartPoints)
	}
	if depth == ThePoints || r.Summary.Rebuilt {
		return differing, nil
	}
	hash, err = hashOf(func(w io.Writer) error { return a.DB.WriteRaw(ctx, w, r.Session.ID) })
	if hash != r.Summary.RawSHA256 {
		differing = append(differing, seal.PartRaw)
	}
	return differing, err
}

// followsLine reports whether a point's values are those of its line, which alone is sealed.
// A composed point also stores them unrounded, and pages and CSV show those.
func followsLine(p *exam.Point) bool {
	if !p.Composed || string(p.AppendKSXT(nil)) == p.Line {
		return true
	}
	line, err := nmea.ParseKSXT(p.Line)
	near := func(a, b nmea.Optional[float64], within float64) bool {
		return !a.Valid || !b.Valid || math.Abs(math.Remainder(a.Value-b.Value, 360)) <= within
	}
	const degrees, other = 1e-8, 0.01 // a line's last digits
	return err == nil && near(line.Latitude, p.Latitude, degrees) && near(line.Longitude, p.Longitude, degrees) &&
		near(line.Heading, p.Heading, other) && near(line.SpeedKMH, p.SpeedKMH, other) && near(line.HeightM, p.HeightM, other) &&
		(line.Quality == nmea.RTKFixed) == (p.Quality == nmea.RTKFixed)
}
