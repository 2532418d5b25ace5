package nmea

import (
	"slices"
	"time"
)

// A source is a type of sentence that adds to an epoch. Where two sources tell
// the same thing, the one listed first wins.
type source uint8

const (
	fromKSXT source = iota
	fromGGA
	fromGSI
	fromBESTPOSA
	fromHPD
	fromFPD
	fromCHC
	fromYBM
	fromRMC
	fromGLL
	// From here on they carry no position, and so make no epoch of their own.
	fromHEADINGA // also under the names HEADING3A and UNIHEADINGA
	fromPQTMTAR
	fromHPR
	fromTRA
	fromAVR
	fromATR
	fromORI
	fromPASHR
	fromTHS
	fromHDT
	fromPSRVELA
	fromVTG
	fromNTR
	fromZDA
	fromPJK
	sourceCount

	positionSources = fromGLL + 1
)

var positionTypes = [positionSources]string{"KSXT", "GGA", "GSI", "BESTPOSA", "HPD", "FPD", "CHC", "YBM", "RMC", "GLL"}

// addsToTrack reports whether a type that this package decodes can add to an epoch.
func addsToTrack(kind string) bool {
	return !slices.Contains([]string{"", "GSA", "GSV", "GST", "DOP", "HDM", "Q"}, kind)
}

// A reading is what one sentence adds to an epoch, in KSXT's units. Its Time
// is set only if the sentence has a date that can be trusted.
type reading struct {
	Solution
	header      Header
	source      source
	clock       Optional[TimeOfDay]
	gps         Optional[GPSTime] // if that is how the sentence tells its time
	rollovers   int               // added to Time
	hasAttitude bool              // it speaks of the heading, if only to say that there is none
	line        string            // of a KSXT
}

// read fills r from s, and reports whether s adds to an epoch at all. today may be zero.
func (r *reading) read(s Sentence, header Header, today time.Time) bool {
	switch s.(type) {
	case GSA, GSV, Unknown, Proprietary: // most of the traffic
		return false
	}
	*r = reading{}
	r.header = header
	if !r.readPosition(s) && !r.readAttitude(s) && !r.readOther(s) {
		return false
	}
	r.settleTime(today)
	motion := r.Motion
	if r.source != fromKSXT && !motion.possible() {
		motion, r.Motion = Motion{}, Motion{}
	}
	if r.source < positionSources {
		r.dropInvalid()
	} else if r.hasAttitude {
		r.Attitude = r.Attitude.measured()
	}
	// This F may mean RTK float after all. If another sentence has a fix, the speed is good.
	if r.source == fromRMC {
		if rmc, _ := s.(RMC); rmc.valid() && rmc.Mode == "F" {
			r.Motion = motion
		}
	}
	return true
}

// settleTime turns GPS time into UTC, and adds the rollovers that the receiver has missed.
func (r *reading) settleTime(today time.Time) {
	if r.gps.Valid {
		r.Time = Some(r.gps.Value.Instant())
	}
	if !r.Time.Valid {
		return
	}
	if !today.IsZero() {
		r.rollovers = missedRollovers(r.Time.Value.UTC, today)
	}
	switch {
	case r.rollovers == 0:
	case r.gps.Valid: // the true date has more leap seconds
		r.gps.Value.Week += r.rollovers * rolloverWeeks
		r.Time = Some(r.gps.Value.Instant())
	default:
		r.Time.Value = r.Time.Value.afterRollovers(r.rollovers)
	}
	r.clock = Some(r.Time.Value.clock())
	if r.source != fromKSXT && !datesOthers(r.Time.Value) {
		r.Time = Optional[Instant]{}
	}
}

// datesOthers leaves out the first and last years that KSXT can hold. From there a
// composed epoch could cross midnight into a year that cannot be read back.
func datesOthers(t Instant) bool {
	year := t.UTC.Year()
	return year > 1900 && year < 9999
}
