package nmea

import (
	"strings"
	"time"
)

// clock reads hhmmss with zero to nine decimals.
func (f *fields) clock(i int) Optional[TimeOfDay] {
	text := f.text(i)
	if text == "" {
		return Optional[TimeOfDay]{}
	}
	whole, fraction, _ := strings.Cut(text, ".")
	clock, ok := parseClock(whole, fraction)
	if !ok {
		f.fail("time", text)
	}
	return Some(clock)
}

func parseClock(whole, fraction string) (TimeOfDay, bool) {
	n, ok := parseDigits(whole)
	hour, minute, second := n/10000, n/100%100, n%100
	if !ok || len(whole) != 6 || hour > 23 || minute > 59 || second > 59 && n != 235960 {
		return 0, false
	}
	clock := time.Duration(hour*3600+minute*60+second) * time.Second
	if fraction != "" {
		digits, ok := parseDigits(fraction)
		if !ok {
			return 0, false
		}
		clock += time.Duration(digits) * time.Duration(powersOfTen[9-len(fraction)])
	}
	return TimeOfDay(clock), true
}

// shortDate reads six digits: day and month in the given order, then the year.
func (f *fields) shortDate(i int, monthFirst bool) Optional[Date] {
	text := f.text(i)
	if strings.Trim(text, "0") == "" {
		return Optional[Date]{}
	}
	n, ok := parseDigits(text)
	dayOfMonth, month, year := n/10000, n/100%100, 2000+n%100
	if monthFirst {
		dayOfMonth, month = month, dayOfMonth
	}
	if year >= 2080 {
		year -= 100 // GPS began in 1980
	}
	date := Date{year, time.Month(month), dayOfMonth}
	if !ok || len(text) != 6 || !date.exists() {
		f.fail("date", text)
		return Optional[Date]{}
	}
	return Some(date)
}

// longDate reads day, month and year from three fields.
func (f *fields) longDate(i int) Optional[Date] {
	date := Date{
		Day:   f.integer(i, "day").Value,
		Month: time.Month(f.integer(i+1, "month").Value),
		Year:  f.integer(i+2, "year").Value,
	}
	if date.Day == 0 && date.Month == 0 {
		return Optional[Date]{}
	}
	if !date.exists() {
		f.fail("date", f.text(i)+","+f.text(i+1)+","+f.text(i+2))
		return Optional[Date]{}
	}
	return Some(date)
}

// instant reads KSXT's yyyymmddhhmmss.ss, whose point the protocol document
// leaves out. Before a fix it is 0.00.
func (f *fields) instant(i int) Optional[Instant] {
	text := f.text(i)
	whole, fraction, pointed := strings.Cut(text, ".")
	if !pointed && len(whole) == 16 {
		whole, fraction = whole[:14], whole[14:]
	}
	if len(whole) == 14 {
		n, dateOK := parseDigits(whole[:8])
		date := Date{n / 10000, time.Month(n / 100 % 100), n % 100}
		if clock, ok := parseClock(whole[8:], fraction); ok && dateOK && date.exists() {
			return Some(date.At(clock))
		}
	}
	if strings.Trim(text, "0.") != "" {
		f.fail("time", text)
	}
	return Optional[Instant]{}
}

// gpsTime reads a week, and the time in it as a count of which perSecond make a
// second. Week 0 means that the time is unknown.
func (f *fields) gpsTime(i int, perSecond float64) Optional[GPSTime] {
	week, seconds := f.integer(i, "week"), f.within(i+1, "seconds", 7*24*3600*perSecond)
	if week.Value > 9999 || seconds.Value < 0 {
		f.fail("time", f.text(i)+","+f.text(i+1))
	}
	if week.Value == 0 || !seconds.Valid {
		return Optional[GPSTime]{}
	}
	return Some(GPSTime{Week: week.Value, Seconds: seconds.Value / perSecond})
}

func (d Date) exists() bool {
	if d.Year < 1900 || d.Year > 9999 || d.Month < time.January || d.Month > time.December || d.Day < 1 {
		return false
	}
	return d.Day <= 28 || d.Day <= time.Date(d.Year, d.Month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}
