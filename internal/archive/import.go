package archive

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/format/gnsslog"
)

// MaxImport is the largest file that is imported: hours of any receiver's log.
const MaxImport = 64 << 20

// Foreign is another system's track file. What is given here beats what its name says.
type Foreign struct {
	exam.Candidate
	Vehicle, Score string
	FileName       string
	Data           []byte
	Options        gnsslog.Options
}

var (
	// Browsers and file managers add " (1)" or " - 副本" to a second copy.
	namedParts   = regexp.MustCompile(`^([^-]+)-([^-]+)-([^-]+)-(\d+|unscored)(?:\s*\(\d+\)| - .*)?$`)
	residentLike = regexp.MustCompile(`^\d{14,18}[\dX]$`)
)

// identify returns the session that the file becomes, and its score if it has one.
func (f Foreign) identify() (s exam.Session, score *int, err error) {
	base := filepath.Base(f.FileName)
	parts := namedParts.FindStringSubmatch(strings.TrimSuffix(base, filepath.Ext(base)))
	if parts == nil {
		if f.CandidateID == "" || f.Serial == "" || f.Vehicle == "" {
			return s, nil, errors.New("its name is not ID-SERIAL-VEHICLE-SCORE.txt; give --candidate-id, --serial and --vehicle")
		}
		parts = make([]string, 5) // the name says nothing
	}
	f.CandidateID, f.Serial = cmp.Or(f.CandidateID, parts[1]), cmp.Or(f.Serial, parts[2])
	if f.IDType == "" && !residentLike.MatchString(exam.Tidy(f.CandidateID)) {
		f.IDType = exam.Other
	}
	s = exam.Session{ID: uuid.New(), Origin: exam.FromImport}
	var candidateErr, vehicleErr, scoreErr error
	s.Candidate, candidateErr = f.Tidy()
	s.Vehicle, vehicleErr = exam.TidyVehicle(cmp.Or(f.Vehicle, parts[3]))
	if text := cmp.Or(f.Score, parts[4]); text != "" && text != "unscored" {
		score = new(int)
		*score, scoreErr = exam.ParseScore(text)
	}
	return s, score, cmp.Or(candidateErr, vehicleErr, scoreErr)
}

// Import adds a foreign track, marked as imported, with the file as its raw
// bytes. added is false if it was there already. It fails, and stores nothing, if
// an identity is missing or wrong, or if the file holds no point with a fix.
func (a *Archive) Import(ctx context.Context, f Foreign, actor string) (s exam.Session, added bool, err error) {
	s, score, err := f.identify()
	if err != nil {
		return s, false, err
	}
	whole := exam.Batch{Session: s.ID, Raw: f.Data, Score: score, ScoredBy: actor}
	log := gnsslog.New(func() (io.Reader, error) { return bytes.NewReader(f.Data), nil }, f.Options)
	vote := clock.NewVoteOnLog()
	err = log.Track(func(p *exam.Point) error {
		whole.Points = append(whole.Points, *p)
		if p.HasFix() && p.Time.Valid {
			vote.Add(clock.Stamp{Time: p.Time.Value.UTC})
		}
		return nil
	})
	if err != nil {
		return s, false, err
	}
	bulk, hadFix := vote.Bulk()
	if !hadFix {
		return s, false, errors.New("no track: the receiver never had a fix")
	}
	s.StartedAt, whole.StoppedAt = bulk.Start, bulk.At(0)
	whole.Events = log.Survey.Events()
	s, added, err = a.DB.Import(ctx, s, &whole, exam.AuditEntry{At: a.Clock.Now(), Actor: actor, Action: "import", Session: s.ID.String()})
	if err != nil {
		return s, false, err
	}
	s, err = a.Settle(ctx, s.ID)
	return s, added, err
}
