package nmea

import (
	"math"
	"strconv"
	"strings"
)

// maxFields covers the longest decoded sentence; the last one holds any rest.
const maxFields = 40

// maxMotion is beyond any vehicle, in every unit of speed.
const maxMotion = 1e4

// fields reads a sentence's fields by number, 0 being its name. It remembers
// the first error, so that a decoder is one struct literal. A field past the
// end is empty.
type fields struct {
	header Header
	body   string
	ends   [maxFields]uint16
	count  int // not counting the name

	isLog      bool // it starts with #
	passedOver bool // no decoder knows its type

	err         *Error
	faults      int    // how many fields do not parse; each of them reads as absent
	vital       bool   // one of them is needed to trust the others
	unknownCode *Error // the first field that parses, but whose code is not documented
}

func (f *fields) split(body string) {
	n := findSeparators(body, f.ends[:maxFields-1])
	f.ends[n] = uint16(len(body))
	f.body, f.count = body, n
}

func (f *fields) fail(name, value string) {
	f.faults++
	f.vital = f.vital || isVital(name)
	if f.err == nil {
		f.err = f.errorOf(name, value)
	}
}

// isVital knows the fields that say when and where, and whether the line is valid or has the expected layout.
func isVital(name string) bool {
	switch name {
	case "count of fields", "version", "reference", "height unit", "time", "week", "seconds", "time reference",
		"latitude", "longitude", "status", "validity", "quality", "position quality", "heading quality":
		return true
	}
	return false
}

func (f *fields) noteUnknownCode(i int, name string) {
	if f.unknownCode == nil {
		f.unknownCode = f.errorOf(name, f.text(i))
	}
}

func (f *fields) errorOf(name, value string) *Error {
	return &Error{Type: f.header.Type, Field: name, Value: value, Err: ErrField, Verified: !f.header.Unverified}
}

// head returns the header, after checking that there are at least n fields.
func (f *fields) head(n int) Header {
	if f.count < n {
		f.fail("count of fields", strconv.Itoa(f.count))
	}
	return f.header
}

// padded returns field i, from 1 up, with any spaces around it.
func (f *fields) padded(i int) string {
	if i > f.count {
		return ""
	}
	return f.body[f.ends[i-1]+1 : f.ends[i]]
}

func (f *fields) text(i int) string {
	if i == 0 {
		return f.body[:f.ends[0]]
	}
	text := f.padded(i)
	if text != "" && (text[0] == ' ' || text[len(text)-1] == ' ') {
		return strings.Trim(text, " ")
	}
	return text
}

// from returns field i and all that follow it.
func (f *fields) from(i int) string {
	if i > f.count {
		return ""
	}
	return f.body[f.ends[i-1]+1:]
}

// letter reads a field that is empty or one of the allowed letters.
func (f *fields) letter(i int, name, allowed string) string {
	text := f.text(i)
	if text != "" && (len(text) > 1 || strings.IndexByte(allowed, text[0]) < 0) {
		f.fail(name, text)
	}
	return text
}

func (f *fields) number(i int, name string) Optional[float64] {
	return f.within(i, name, 1e12)
}

// within reads a number from -limit to limit.
func (f *fields) within(i int, name string, limit float64) Optional[float64] {
	text := f.padded(i)
	if text == "" {
		return Optional[float64]{}
	}
	v, ok := parseDecimal(text)
	if !ok { // spaces are rare, so they are looked for only now
		text = f.text(i)
		v, ok = parseDecimal(text)
	}
	if ok && -limit <= v && v <= limit {
		return Some(v)
	}
	if text != "" {
		f.fail(name, text)
	}
	return Optional[float64]{}
}

// bearing reads degrees from north. Some receivers count west as negative.
func (f *fields) bearing(i int, name string) Optional[float64] {
	v := f.within(i, name, 360)
	if v.Value < 0 {
		v.Value = math.Round((v.Value+360)*1e9) / 1e9
	}
	return v
}

func (f *fields) tilt(i int, name string) Optional[float64] { return f.within(i, name, 360) }

func (f *fields) integer(i int, name string) Optional[int] {
	text := f.padded(i)
	if text == "" {
		return Optional[int]{}
	}
	n, ok := parseDigits(text)
	if !ok {
		text = f.text(i)
		n, ok = parseDigits(text)
	}
	if !ok && text != "" {
		f.fail(name, text)
	}
	return Optional[int]{Value: n, Valid: ok}
}

func (f *fields) signed(i int, name string) Optional[int] {
	v := f.within(i, name, 1e6)
	if v.Value != math.Trunc(v.Value) {
		f.fail(name, f.text(i))
		return Optional[int]{}
	}
	return Optional[int]{Value: int(v.Value), Valid: v.Valid}
}

func (f *fields) hex(i int, name string) Optional[int] {
	text := f.text(i)
	if text == "" {
		return Optional[int]{}
	}
	n, ok := parseHex(text)
	if !ok {
		f.fail(name, text)
		return Optional[int]{}
	}
	return Some(int(n))
}

func (f *fields) quality(i int, name string, s scale) Quality {
	code, ok := f.integer(i, name).Get()
	if !ok {
		return Unstated
	}
	return f.onScale(i, name, s, code)
}

// onScale translates the code that field i holds.
func (f *fields) onScale(i int, name string, s scale, code int) Quality {
	if code >= len(s) {
		f.noteUnknownCode(i, name)
		return Unstated
	}
	return s[code]
}

// motion reads a speed or a velocity, in any unit.
func (f *fields) motion(i int, name string) Optional[float64] {
	v := f.number(i, name)
	if math.Abs(v.Value) > maxMotion {
		f.noteUnknownCode(i, name)
	}
	return v
}

// latitude reads ddmm.mm from field i and its hemisphere from the next.
func (f *fields) latitude(i int) Optional[float64] { return f.degreesMinutes(i, "latitude", "NS", 90) }

func (f *fields) longitude(i int) Optional[float64] {
	return f.degreesMinutes(i, "longitude", "EW", 180)
}

func (f *fields) degreesMinutes(i int, name, hemispheres string, limit float64) Optional[float64] {
	v, hemisphere := f.number(i, name), f.letter(i+1, name, hemispheres)
	if !v.Valid {
		return v
	}
	whole := math.Trunc(v.Value / 100)
	minutes := v.Value - whole*100
	degrees := whole + minutes/60
	if v.Value < 0 || minutes > 60 || degrees > limit || hemisphere == "" && degrees != 0 {
		f.fail(name, f.text(i)+","+hemisphere)
	}
	if hemisphere == hemispheres[1:] {
		degrees = -degrees
	}
	return Some(degrees)
}
