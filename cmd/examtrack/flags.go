package main

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/format/gnsslog"
	"examtrack/nmea"
)

// parsed is a flag whose text a function checks, so that a wrong value is wrong usage.
type parsed[T any] struct {
	target     *T
	text, kind string
	parse      func(string) (T, error)
}

func (p *parsed[T]) String() string { return p.text }
func (p *parsed[T]) Type() string   { return p.kind }

func (p *parsed[T]) Set(text string) error {
	v, err := p.parse(text)
	if err == nil {
		*p.target, p.text = v, text
	}
	return err
}

func parsedFlag[T any](flags *pflag.FlagSet, target *T, name, kind, initial, usage string, parse func(string) (T, error)) {
	value := &parsed[T]{target: target, kind: kind, parse: parse}
	if initial != "" {
		if err := value.Set(initial); err != nil {
			panic(fmt.Sprintf("the default of --%s: %v", name, err))
		}
	}
	flags.Var(value, name, usage)
}

func fileFlag(flags *pflag.FlagSet, path *string, name, usage string) {
	parsedFlag(flags, path, name, "FILE", "", usage, func(text string) (string, error) { return text, nil })
}

func addressFlag(flags *pflag.FlagSet, address *string, name, initial, usage string) {
	parsedFlag(flags, address, name, "HOST:PORT", initial, usage, func(text string) (string, error) {
		_, port, _ := net.SplitHostPort(text)
		if _, err := strconv.ParseUint(port, 10, 16); err != nil {
			return "", errors.New("write HOST:PORT, such as 127.0.0.1:8080")
		}
		return text, nil
	})
}

func dataFlag(flags *pflag.FlagSet, dir *datadir.Dir) {
	parsedFlag(flags, dir, "data", "DIR", "data", "the data folder", func(text string) (datadir.Dir, error) {
		if text == "" {
			return "", errors.New("it must name a folder")
		}
		return datadir.Dir(text), nil
	})
}

func zoneFlag(flags *pflag.FlagSet, zone **time.Location) {
	parsedFlag(flags, zone, "timezone", "ZONE", "Asia/Shanghai", "the zone of the folders' dates and of the times shown", time.LoadLocation)
}

func checksumFlag(flags *pflag.FlagSet, policy *nmea.Checksums) {
	const usage = "strict, or lenient for equipment that never sends a right checksum"
	parsedFlag(flags, policy, "checksum", "MODE", "strict", usage, func(text string) (nmea.Checksums, error) {
		switch text {
		case "strict":
			return nmea.Strict, nil
		case "lenient":
			return nmea.Lenient, nil
		}
		return 0, errors.New("use strict or lenient")
	})
}

func logFlags(flags *pflag.FlagSet, options *gnsslog.Options) {
	checksumFlag(flags, &options.Checksums)
	const usage = "the UTC date of the first point; serves if the log has no date, or is 1024 weeks behind it"
	parsedFlag(flags, &options.Date, "date", "YYYY-MM-DD", "", usage, func(text string) (time.Time, error) {
		date, err := time.Parse(time.DateOnly, text)
		if err != nil || date.Year() < 1980 || date.Year() > 2199 {
			return date, errors.New("write a date since 1980 as YYYY-MM-DD")
		}
		return date, nil
	})
}

func positiveDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("write a length of time such as 90s, 30m or 4h")
	}
	return d, nil
}

func passMark(text string) (int, error) {
	mark, err := exam.ParseScore(text)
	if err != nil || mark == 0 {
		return 0, errors.New("write a whole number from 1 to 100")
	}
	return mark, nil
}
