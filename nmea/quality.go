package nmea

import (
	"cmp"
	"fmt"
	"slices"
)

// Quality grades a position or a heading on one scale, whatever digit or word
// its sentence uses. A greater value is better.
type Quality uint8

// The qualities, from worst to best.
const (
	Unstated     Quality = iota // the field is empty, or its code is not documented
	NoFix                       // the receiver says that it has no solution
	Estimated                   // dead reckoning, manual input or simulation: not from satellites
	Single                      // satellites alone
	Differential                // code corrections, SBAS or PPP
	RTKFloat
	RTKFixed
)

var qualityNames = []string{"unstated", "none", "estimated", "single", "differential", "rtk_float", "rtk_fixed"}

// String returns the name used in JSON and CSV, such as "rtk_fixed".
func (q Quality) String() string {
	if int(q) >= len(qualityNames) {
		return fmt.Sprintf("Quality(%d)", q)
	}
	return qualityNames[q]
}

// MarshalText implements [encoding.TextMarshaler].
func (q Quality) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (q *Quality) UnmarshalText(text []byte) error {
	i := slices.Index(qualityNames, string(text))
	if i < 0 {
		return fmt.Errorf("unknown quality %q", text)
	}
	*q = Quality(i)
	return nil
}

// disowned reports whether the receiver says that the value is no measurement.
func (q Quality) disowned() bool { return q == NoFix || q == Estimated }

// A scale translates one sentence's digits.
type scale []Quality

var (
	ksxtScale = scale{NoFix, Single, RTKFloat, RTKFixed}
	// 3 is the military code and 9 is SBAS.
	ggaScale = scale{NoFix, Single, Differential, Single, RTKFixed, RTKFloat, Estimated, Estimated, Estimated, Differential}
	avrScale = scale{NoFix, Single, RTKFloat, RTKFixed, Differential}
	pjkScale = scale{NoFix, Single, Differential, RTKFixed, RTKFloat}
	// 2 says "RTK" but not "fixed", and a quality never rises in translation.
	pashrScale = scale{NoFix, Single, RTKFloat}
)

const modeLetters = "ADEFMNPRSV"

// modeQuality translates the mode letter of RMC, GLL, VTG and THS.
func modeQuality(mode string) Quality {
	switch mode {
	case "N", "V":
		return NoFix
	case "E", "M", "S":
		return Estimated
	case "A", "P":
		return Single
	case "D":
		return Differential
	case "F":
		return RTKFloat
	case "R":
		return RTKFixed
	}
	return Unstated
}

// statusQuality reads the status of RMC and GLL at field i, and joins it with the
// mode letter, which older receivers do not send.
func statusQuality(f *fields, i int, mode string) Quality {
	quality, status := modeQuality(mode), f.text(i)
	switch {
	case status == "A", status == "D": // Unicore sends D once it has corrections
	case status == "V", status == "":
		if quality != Estimated {
			return NoFix
		}
	case quality >= Single:
		f.noteUnknownCode(i, "status") // but the mode says that the line is valid
	default:
		f.fail("status", status)
	}
	return cmp.Or(quality, Single)
}

// logQuality reads the solution status of a # log at field i, and the type that follows it.
func logQuality(f *fields, i int) Quality {
	if f.text(i) != "SOL_COMPUTED" {
		return NoFix
	}
	switch f.text(i + 1) {
	case "NONE":
		return NoFix
	case "FIXEDPOS", "PROPAGATED", "INS":
		return Estimated
	case "SINGLE", "FIXEDHEIGHT", "DOPPLER_VELOCITY", "INS_PSRSP":
		return Single
	case "PSRDIFF", "WAAS", "SBAS", "PPP", "PPP_CONVERGING", "INS_PSRDIFF", "INS_SBAS", "INS_PPP":
		return Differential
	case "NARROW_FLOAT", "L1_FLOAT", "IONOFREE_FLOAT", "INS_RTKFLOAT":
		return RTKFloat
	case "NARROW_INT", "WIDE_INT", "L1_INT", "INS_RTKFIXED":
		return RTKFixed
	}
	f.noteUnknownCode(i+1, "solution type")
	return Unstated
}
