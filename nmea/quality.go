package nmea

import (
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

func (s scale) at(code int) Quality {
	if code >= len(s) {
		return Unstated
	}
	return s[code]
}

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

// statusQuality joins the A/V status of RMC and GLL with the mode letter,
// which older receivers do not send.
func statusQuality(status, mode string) Quality {
	quality := modeQuality(mode)
	switch {
	case status != "A" && quality != Estimated:
		return NoFix
	case quality == Unstated:
		return Single
	}
	return quality
}

// logQuality translates the solution status and type of a # log.
func logQuality(status, kind string) Quality {
	if status != "SOL_COMPUTED" {
		return NoFix
	}
	switch kind {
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
	return Unstated
}
