package archive

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"examtrack/exam"
)

var (
	// A fifth part is the attempt. Browsers and file managers add " (1)" or " - 副本" to a second copy.
	namedParts   = regexp.MustCompile(`^([^-]+)-([^-]+)-([^-]+)-(\d+|unscored)(?:-(\d{1,2}))?(?:\s*\(\d+\)| - .*)?$`)
	residentLike = regexp.MustCompile(`^\d{14,18}[\dX]$`)
	// No paper has a number as short as a year, or one that is a whole date. A word may stand before it, as in log2026.
	dateLike = regexp.MustCompile(`^(\d{1,5}|\D*(19|20)\d\d((0[1-9]|1[0-2])([0-2]\d|3[01]))?)$`)
)

const giveIdentities = "give --candidate-id, --serial and --vehicle"

// identify returns the session that the file becomes, with its score if it has one.
func (f Foreign) identify() (s exam.Session, err error) {
	parts, err := f.namedParts()
	if err != nil {
		return s, err
	}
	f.CandidateID, f.Serial = cmp.Or(f.CandidateID, parts[1]), cmp.Or(f.Serial, parts[2])
	if f.IDType == "" && !residentLike.MatchString(exam.Tidy(f.CandidateID)) {
		if isResidentID(f.Serial) {
			return s, exam.Errorf(exam.Invalid, "import_swapped", "its serial number is a resident ID, and its ID is none: the two look swapped; %s, or --id-type other", giveIdentities)
		}
		f.IDType = exam.Other
	}
	s = exam.Session{ID: uuid.New(), Origin: exam.FromImport}
	named, _ := strconv.Atoi(parts[5]) // without one it is counted
	s.Attempt = cmp.Or(f.Attempt, named)
	var candidateErr, vehicleErr, scoreErr error
	s.Candidate, candidateErr = f.Tidy()
	s.Vehicle, vehicleErr = exam.TidyVehicle(cmp.Or(f.Vehicle, parts[3]))
	if text := cmp.Or(f.Score, parts[4]); text != "" && text != "unscored" {
		s.Score = new(int)
		*s.Score, scoreErr = exam.ParseScore(text)
	}
	return s, cmp.Or(candidateErr, vehicleErr, scoreErr)
}

// namedParts returns the matches of namedParts, which are empty if the name says nothing and the flags say enough.
func (f Foreign) namedParts() ([]string, error) {
	base := filepath.Base(f.FileName)
	parts := namedParts.FindStringSubmatch(strings.TrimSuffix(base, filepath.Ext(base)))
	problem := "its name is not ID-SERIAL-VEHICLE-SCORE.txt"
	switch {
	case parts == nil:
	case isDated(parts) && (f.IDType != exam.Other || f.CandidateID != ""): // --id-type other alone says that it is an ID
		problem = fmt.Sprintf("its name begins with %s, which looks like a date or a number and not like a candidate's ID", parts[1])
	default:
		return parts, nil
	}
	if f.CandidateID == "" || f.Serial == "" || f.Vehicle == "" {
		return nil, exam.Errorf(exam.Invalid, "import_name", "%s; %s", problem, giveIdentities)
	}
	return make([]string, namedParts.NumSubexp()+1), nil
}

// isDated tells 2026-03-09-01 and log2026-03-09-01 from a passport such as E20260309.
func isDated(parts []string) bool {
	first := exam.Tidy(parts[1])
	allDigits := strings.Trim(first, "0123456789") == ""
	return dateLike.MatchString(first) && (allDigits || len(parts[2]) <= 2 && len(parts[3]) <= 2)
}

func isResidentID(text string) bool {
	c, err := exam.Candidate{CandidateID: text, Serial: "1"}.Tidy()
	return err == nil && len(c.CandidateID) == 18 // the older 15 digits have no check character
}
