// Package doctor listens to a receiver and tells an installer what it hears.
package doctor

import (
	"context"
	"sync"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/gnsslog"
	"examtrack/internal/receiver"
	"examtrack/nmea"
	"examtrack/recorder"
)

const (
	// searchTime lets --baud auto try every rate.
	searchTime = 15 * time.Second
	maxPoints  = 20_000
)

// Heard is what a receiver sent while the doctor listened.
type Heard struct {
	survey   gnsslog.Survey
	points   []exam.Point
	baud     int // zero unless it is a serial port
	seconds  float64
	silence  time.Duration // since the last byte
	endedAt  time.Time
	lostWith error
	notices  recorder.Notices // what the source itself knows
}

// Listen reads for the given time. If the baud rate is to be found, the time counts from when it is.
func Listen(ctx context.Context, src receiver.Source, checksums nmea.Checksums, length time.Duration) (*Heard, error) {
	port, _ := src.(*receiver.Serial)
	if port != nil && receiver.InUse(port.Name) {
		return nil, port.ErrBusy()
	}
	stream, err := src.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	device, isDevice := src.(receiver.Device)
	var notices recorder.Notices
	finish := sync.OnceFunc(func() {
		if isDevice {
			device.Check(&notices) // while it is still open
		}
		_ = stream.Close()
	})
	end := time.AfterFunc(length, finish)

	h, assembler := newHeard(checksums)
	opened := time.Now()
	began, lastByte := opened, opened
	for buffer := make([]byte, 64<<10); ; {
		n, err := stream.Read(buffer)
		if err != nil {
			if end.Stop() {
				h.lostWith = err
			}
			break
		}
		if port != nil && h.baud != port.Rate() {
			if h.baud != 0 && time.Since(opened) < searchTime { // what came at the wrong rate does not count
				h, assembler = newHeard(checksums)
				began = time.Now()
				end.Reset(length)
			}
			h.baud = port.Rate()
		}
		lastByte = time.Now()
		h.survey.AddBytes(buffer[:n])
		assembler.Arrival(lastByte)
		_, _ = assembler.Write(buffer[:n]) // never fails
		if isDevice && device.Link() == recorder.Datagrams {
			assembler.EndPacket()
		}
	}
	finish()
	h.notices, h.endedAt = notices, time.Now()
	h.survey.Stats = assembler.Stats() // before the last line, which the end of listening has cut
	assembler.Break()
	h.seconds, h.silence = time.Since(began).Seconds(), time.Since(lastByte)
	return h, nil
}

func newHeard(checksums nmea.Checksums) (*Heard, *nmea.Assembler) {
	h := &Heard{}
	onEpoch := func(e nmea.Epoch) {
		h.survey.AddPoint(&e)
		if len(h.points) < maxPoints {
			h.points = append(h.points, e)
		}
	}
	assembler := nmea.NewAssembler(nmea.Options{
		Checksums: checksums, Near: time.Now(), OnEpoch: onEpoch, OnHeader: h.survey.AddHeader, OnUnread: h.survey.AddUnread,
	})
	assembler.SetToday(time.Now())
	return h, assembler
}
