package nmea

import "time"

const (
	// The satellites send the week in ten bits. A receiver that guesses the rest wrongly is a multiple of this behind.
	rolloverWeeks = 1024
	rollover      = rolloverWeeks * 7 * day
	// maxRollovers keeps the count in two bits, and reaches from 1980 to 2058.
	maxRollovers = 3
)

// missedRollovers returns how many rollovers bring a receiver's time to today, or 0 if none does.
func missedRollovers(t, today time.Time) int {
	// Today has to match closely, or a computer that is twenty years ahead would move a
	// right date. But no receiver is running before 2020 any more, so such a date also gives
	// way to a computer that is months off, as one with a dead battery is.
	reach := 2 * day
	if t.Year() < 2020 {
		reach = 366 * day
	}
	behind := today.Sub(t)
	for count := 1; count <= maxRollovers; count++ {
		if (behind - time.Duration(count)*rollover).Abs() <= reach {
			return count
		}
	}
	return 0
}

func (t Instant) afterRollovers(count int) Instant {
	t.UTC = t.UTC.Add(time.Duration(count) * rollover)
	return t
}
