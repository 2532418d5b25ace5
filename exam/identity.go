package exam

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IDType says which rule a candidate's ID follows.
type IDType string

// The types of ID.
const (
	Resident IDType = "resident" // a resident ID card
	Other    IDType = "other"    // a passport, permit or military paper
)

// Candidate is who sits an exam, and under which serial number.
type Candidate struct {
	CandidateID string `json:"candidate_id"`
	IDType      IDType `json:"id_type"`
	Serial      string `json:"serial"`
	Name        string `json:"name"`
}

// Tidy returns the candidate as it is stored, or an [Error] that names the first wrong field.
func (c Candidate) Tidy() (Candidate, error) {
	c.IDType = cmp.Or(IDType(strings.ToLower(Tidy(string(c.IDType)))), Resident)
	c.CandidateID, c.Serial = Tidy(c.CandidateID), Tidy(c.Serial)
	c.Name = strings.Join(strings.Fields(c.Name), " ")

	var idErr error
	switch c.IDType {
	case Resident:
		idErr = checkResidentID(c.CandidateID)
	case Other:
		idErr = checkPart("candidate_id", c.CandidateID, 32, true)
	default:
		idErr = FieldErrorf("id_type", "id_type", `must be "resident" or "other"`)
	}
	return c, cmp.Or(idErr, checkPart("serial", c.Serial, 32, false), CheckText("name", c.Name, 64))
}

// TidyVehicle returns a vehicle number as it is stored, or an [Error].
func TidyVehicle(vehicle string) (string, error) {
	vehicle = Tidy(vehicle)
	return vehicle, checkPart("vehicle", vehicle, 16, true)
}

// ParseScore reads a whole number from 0 to 100, or returns an [Error].
func ParseScore(text string) (int, error) {
	whole, fraction, _ := strings.Cut(Tidy(text), ".")
	score, err := strconv.Atoi(whole)
	if err != nil || strings.Trim(fraction, "0") != "" {
		score = -1
	}
	return score, CheckScore(score)
}

// CheckScore returns an [Error] unless score is from 0 to 100.
func CheckScore(score int) error {
	if score < 0 || score > 100 {
		return FieldErrorf("score", "score_range", "must be a whole number from 0 to 100")
	}
	return nil
}

// CheckText returns an [Error] unless text is one line of at most limit characters.
func CheckText(field, text string, limit int) error {
	switch {
	case utf8.RuneCountInString(text) > limit:
		return FieldErrorf(field, "too_long", "is longer than %d characters", limit)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl):
		return FieldErrorf(field, "control_character", "holds a control character")
	}
	return nil
}

// Tidy undoes what keyboards and pasting do to an identity: it drops spaces and
// invisible marks, narrows full-width characters and upper-cases letters.
func Tidy(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			r -= '！' - '!'
		}
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
			return -1
		case r >= 'a' && r <= 'z':
			return unicode.ToUpper(r)
		}
		return r
	}, text)
}

// MaskID hides the middle of an ID, for logs and screens that others can see.
func MaskID(id string) string {
	runes := []rune(id)
	shown := min(len(runes)/4, 4)
	return string(runes[:shown]) + strings.Repeat("*", len(runes)-2*shown) + string(runes[len(runes)-shown:])
}

// checkPart checks one part of the file name.
func checkPart(field, text string, limit int, chinese bool) error {
	if text == "" {
		return FieldErrorf(field, "required", "is required")
	}
	for _, r := range text {
		switch {
		case unicode.Is(unicode.Dash, r):
			return FieldErrorf(field, "hyphen", "must not hold a hyphen, which would make the file name ambiguous")
		case r >= '0' && r <= '9', r >= 'A' && r <= 'Z', chinese && unicode.Is(unicode.Han, r):
		case chinese:
			return FieldErrorf(field, "characters_chinese", "may hold only letters, digits and Chinese characters, not %q", r)
		default:
			return FieldErrorf(field, "characters", "may hold only letters and digits, not %q", r)
		}
	}
	return CheckText(field, text, limit)
}

func checkResidentID(id string) error {
	const field = "candidate_id"
	if err := checkPart(field, id, 32, true); err != nil {
		return err
	}
	digits := id
	switch length := utf8.RuneCountInString(id); length {
	case 18:
		digits = strings.TrimSuffix(id, "X")
	case 15:
	default:
		return FieldErrorf(field, "id_length",
			`has %d characters, but a resident ID has 18 (or 15 digits); for other papers set id_type to "other"`, length)
	}
	if strings.Trim(digits, "0123456789") != "" {
		return FieldErrorf(field, "id_digits", "may hold only digits, and X as the last of 18 characters")
	}
	if len(id) == 18 && id[17] != checkCharacter(id[:17]) {
		return FieldErrorf(field, "check_character", "has a wrong check character: one of its digits is mistyped")
	}
	return nil
}

func checkCharacter(digits string) byte {
	sum := 0
	for i, weight := range [17]int{7, 9, 10, 5, 8, 4, 2, 1, 6, 3, 7, 9, 10, 5, 8, 4, 2} {
		sum += int(digits[i]-'0') * weight
	}
	return "10X98765432"[sum%11]
}
