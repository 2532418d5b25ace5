package nmea

import (
	"bytes"
	"fmt"
	"math"
	"time"
)

const day = 24 * time.Hour

// TimeOfDay is the time since UTC midnight. It passes 24 hours only during a
// leap second.
type TimeOfDay time.Duration

// String returns the time as hh:mm:ss with three to nine decimals.
func (t TimeOfDay) String() string { return string(t.appendText(nil)) }

// MarshalText implements [encoding.TextMarshaler].
func (t TimeOfDay) MarshalText() ([]byte, error) { return t.appendText(nil), nil }

func (t TimeOfDay) appendText(b []byte) []byte {
	hour, minute, second, nanos := t.split()
	b = append(appendPadded(b, hour, 2), ':')
	b = append(appendPadded(b, minute, 2), ':')
	b = append(appendPadded(b, second, 2), '.')
	width := 9
	for ; width > 3 && nanos%10 == 0; width-- {
		nanos /= 10
	}
	return appendPadded(b, nanos, width)
}

func (t TimeOfDay) split() (hour, minute, second, nanos int) {
	seconds := int(time.Duration(t) / time.Second)
	minutes := min(seconds/60, 24*60-1)
	return minutes / 60, minutes % 60, seconds - minutes*60, int(time.Duration(t) % time.Second)
}

// since returns t - earlier the short way round the clock.
func (t TimeOfDay) since(earlier TimeOfDay) time.Duration {
	d := time.Duration(t - earlier)
	if -day/2 <= d && d < day/2 {
		return d
	}
	length := day
	if time.Duration(max(t, earlier)) >= day {
		length += time.Second
	}
	if d < 0 {
		return d + length
	}
	return d - length
}

// Date is a day in UTC.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// String returns the date as YYYY-MM-DD.
func (d Date) String() string { return string(d.appendText(nil)) }

// MarshalText implements [encoding.TextMarshaler].
func (d Date) MarshalText() ([]byte, error) { return d.appendText(nil), nil }

func (d Date) appendText(b []byte) []byte {
	b = append(appendPadded(b, d.Year, 4), '-')
	b = append(appendPadded(b, int(d.Month), 2), '-')
	return appendPadded(b, d.Day, 2)
}

// At returns the instant at the given time on that day.
func (d Date) At(clock TimeOfDay) Instant {
	return instantAt(time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC), clock)
}

// Instant is a moment in UTC. Unlike a [time.Time] it can lie in a leap second.
type Instant struct {
	UTC  time.Time // for 23:59:60.5, this is 00:00:00.5 of the next day
	Leap bool
}

func instantAt(midnight time.Time, clock TimeOfDay) Instant {
	return Instant{UTC: midnight.Add(time.Duration(clock)), Leap: time.Duration(clock) >= day}
}

// Sub returns t - earlier. It counts a leap second in which either of them lies.
func (t Instant) Sub(earlier Instant) time.Duration {
	seconds := t.UTC.Unix() - earlier.UTC.Unix()
	d := time.Duration(seconds)*time.Second + time.Duration(t.UTC.Nanosecond()-earlier.UTC.Nanosecond())
	if seconds < -math.MaxInt32 || seconds > math.MaxInt32 {
		d = t.UTC.Sub(earlier.UTC) // slower, but it cannot overflow
	}
	if earlier.Leap && !t.Leap && !t.UTC.Before(earlier.UTC.Truncate(time.Second)) {
		d += time.Second
	}
	return d
}

// AppendText appends the instant in RFC 3339, with three to nine decimals.
// It implements [encoding.TextAppender] and never fails.
func (t Instant) AppendText(b []byte) ([]byte, error) {
	b = append(t.date().appendText(b), 'T')
	return append(t.clock().appendText(b), 'Z'), nil
}

// MarshalText implements [encoding.TextMarshaler].
func (t Instant) MarshalText() ([]byte, error) { return t.AppendText(nil) }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (t *Instant) UnmarshalText(text []byte) error {
	before := bytes.Replace(text, []byte("T23:59:60"), []byte("T23:59:59"), 1)
	parsed, err := time.Parse(time.RFC3339Nano, string(before))
	if err != nil {
		return fmt.Errorf("instant: %w", err)
	}
	*t = Instant{UTC: parsed.UTC(), Leap: !bytes.Equal(before, text)}
	if t.Leap {
		t.UTC = t.UTC.Add(time.Second)
	}
	return nil
}

// String returns the instant as [Instant.AppendText] writes it.
func (t Instant) String() string {
	text, _ := t.AppendText(nil)
	return string(text)
}

func (t Instant) midnight() time.Time { return t.UTC.Add(-time.Duration(t.clock())) }

func (t Instant) date() Date {
	year, month, dayOfMonth := t.midnight().Date()
	return Date{year, month, dayOfMonth}
}

func (t Instant) clock() TimeOfDay {
	const secondsADay = int64(day / time.Second)
	seconds := (t.UTC.Unix()%secondsADay + secondsADay) % secondsADay
	if t.Leap {
		seconds += secondsADay
	}
	return TimeOfDay(time.Duration(seconds)*time.Second + time.Duration(t.UTC.Nanosecond()))
}

// nearest returns the instant within 12 hours of t whose time of day is clock.
func (t Instant) nearest(clock TimeOfDay) Instant {
	midnight := t.midnight()
	switch d := time.Duration(clock - t.clock()); {
	case d >= day/2:
		midnight = midnight.Add(-day)
	case d < -day/2:
		midnight = midnight.Add(day)
	}
	return instantAt(midnight, clock)
}

// appendPadded appends the last width digits of n.
func appendPadded(b []byte, n, width int) []byte {
	b = append(b, "000000000"[:width]...)
	for i := len(b) - 1; i >= len(b)-width; i-- {
		b[i] += byte(n % 10)
		n /= 10
	}
	return b
}
