package nmea

import "math"

// samePlace is the rounding of HPD's seven decimals, in degrees.
const samePlace = 2e-7

// correctHPD allows for the receiver that stamps HPD with the time of the epoch
// before. Its position gives it away: that is the newest epoch's.
func (w *window) correctHPD(r *reading) {
	newest := w.newest()
	if newest == nil || !newest.clock.Valid || !r.Time.Valid {
		return
	}
	behind := newest.clock.Value.since(r.clock.Value)
	stamped := w.at(r.clock.Value)
	switch {
	case behind > sameEpoch && behind <= maxLateness/2 && !newest.has(fromHPD):
		w.hpdLag = behind
		if stamped != nil && newest.HasFix() && apart(r, stamped)+samePlace < apart(r, newest) {
			// This HPD is rightly stamped and merely late. A lag that was guessed while the car stood was wrong.
			w.hpdLag = 0
			stamped.sources &^= 1 << fromHPD
		}
	case stamped == newest && !newest.has(fromHPD) && apart(r, newest) <= samePlace:
		w.hpdLag = 0
	}
	r.Time.Value.UTC = r.Time.Value.UTC.Add(w.hpdLag)
	r.clock = Some(r.Time.Value.clock())
}

func apart(r *reading, d *draft) float64 {
	if !r.HasFix() || !d.HasFix() {
		return math.Inf(1)
	}
	return max(math.Abs(r.Latitude.Value-d.Latitude.Value), math.Abs(r.Longitude.Value-d.Longitude.Value))
}
