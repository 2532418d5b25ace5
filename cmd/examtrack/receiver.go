package main

import (
	"errors"
	"math/rand/v2"
	"strconv"

	"github.com/spf13/pflag"

	"examtrack/internal/receiver"
	"examtrack/internal/receiver/sim"
)

// receiverOptions are common to the commands that read a receiver.
type receiverOptions struct {
	source, maker string
	rateHz        int
	talk          receiver.Options
	course        *sim.Course // of the simulator
}

func (o *receiverOptions) addFlags(flags *pflag.FlagSet, baud string) {
	parsedFlag(flags, &o.source, "source", "SRC", "", "a port's path or name, tcp://HOST:PORT, udp://HOST:PORT or sim", func(text string) (string, error) {
		_, err := receiver.Parse(text, receiver.Options{})
		return text, err
	})
	parsedFlag(flags, &o.talk.Baud, "baud", "RATE", baud, "the serial port's speed, or auto to find it", receiver.ParseBaud)
	checksumFlag(flags, &o.talk.Checksums)
	parsedFlag(flags, &o.maker, "receiver", "MAKER", "", "ask a unicore or bynav receiver for KSXT, until it comes", func(text string) (string, error) {
		_, err := receiver.SetUpCommands(text, 5)
		return text, err
	})
	flags.StringArrayVar(&o.talk.Commands, "receiver-command", nil, "a line of your own to send, until points come at --rate; can be repeated")
	parsedFlag(flags, &o.rateHz, "rate", "HZ", "5", "the rate to ask the receiver for, or the simulator's", func(text string) (int, error) {
		rate, err := strconv.Atoi(text)
		if err != nil {
			return 0, errors.New("write a whole number")
		}
		_, err = receiver.SetUpCommands("", rate)
		return rate, err
	})
}

func (o *receiverOptions) simulated() bool { return o.source == "sim" }

// asks reports whether the receiver is told what to send.
func (o *receiverOptions) asks() bool { return o.maker != "" || len(o.talk.Commands) > 0 }

func (o *receiverOptions) open() (receiver.Source, error) {
	if o.simulated() {
		return sim.NewLive(sim.Config{Seed: rand.Uint64(), Dialect: "ksxt-nmea", RateHz: o.rateHz, Course: o.course})
	}
	commands, err := receiver.SetUpCommands(o.maker, o.rateHz)
	if err != nil {
		return nil, usageError{err}
	}
	talk := o.talk
	talk.Commands = append(commands, talk.Commands...)
	src, err := receiver.Parse(o.source, talk)
	if err != nil {
		return nil, usageError{err}
	}
	return src, nil
}
