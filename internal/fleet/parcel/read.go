package parcel

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
)

// The limits of an unpacked parcel. Four hours of a full line at 921600 baud are 1.3 GB.
const (
	maxUnpacked = 2 << 30
	maxHead     = 32 << 20
	maxPoint    = 16 << 10
	batchPoints = 1000
	batchRaw    = 128 << 10
)

// Parcel is a packed parcel, which is read again for each use so that it need not fit in memory.
type Parcel struct{ *io.SectionReader }

// read unpacks the head and, unless take is nil, hands it the points and then the raw bytes.
func (p Parcel) read(take func(*exam.Batch) error) (h head, err error) {
	unpacked, err := zstd.NewReader(io.NewSectionReader(p, 0, p.Size()), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(8*window))
	if err != nil {
		return h, err
	}
	defer unpacked.Close()
	r := bufio.NewReaderSize(io.LimitReader(unpacked, maxUnpacked), maxPoint)
	if err := readLine(r, &h, maxHead); err != nil {
		return h, err
	}
	if h.Format < 1 || h.Format > format {
		return h, fmt.Errorf("its format %d is not one that this release knows; upgrade the centre", h.Format)
	}
	if take == nil || !h.HasTrack {
		return h, nil
	}
	if err := readPoints(r, take); err != nil {
		return h, err
	}
	return h, readRaw(r, take)
}

func readLine(r *bufio.Reader, v any, limit int) error {
	var line []byte
	for {
		part, err := r.ReadSlice('\n')
		line = append(line, part...)
		switch {
		case err == nil:
			return json.Unmarshal(line, v)
		case !errors.Is(err, bufio.ErrBufferFull):
			return err
		case len(line) >= limit:
			return errors.New("a line is too long")
		}
	}
}

func readPoints(r *bufio.Reader, take func(*exam.Batch) error) error {
	points := make([]exam.Point, 0, batchPoints)
	last := -1
	for {
		var packed point
		if err := readLine(r, &packed, maxPoint); err != nil {
			return err
		}
		if packed.Line == "" {
			return take(&exam.Batch{Points: points})
		}
		if len(points) == batchPoints {
			if err := take(&exam.Batch{Points: points}); err != nil {
				return err
			}
			points = points[:0]
		}
		p, err := packed.unpack()
		if err != nil || p.Index <= last {
			return fmt.Errorf("point %d is out of order or is no KSXT line", p.Index)
		}
		points = append(points, p)
		last = p.Index
	}
}

// unpack takes its values from the line, which the seal covers. The unrounded ones serve only if they give that line.
func (packed point) unpack() (p exam.Point, err error) {
	p = exam.Point{Index: packed.Index, Line: packed.Line, Composed: packed.Composed != nil}
	p.Unverified, p.DateAssumed, p.Rollovers = packed.Unverified, packed.DateAssumed, min(max(packed.Rollovers, 0), 3)
	err = p.ParseLine()
	if p.Composed && string(packed.Composed.AppendKSXT(nil)) == p.Line {
		p.Solution = *packed.Composed
	}
	return p, err
}

func readRaw(r io.Reader, take func(*exam.Batch) error) error {
	piece := make([]byte, batchRaw)
	for start := int64(0); ; {
		n, readErr := io.ReadFull(r, piece)
		if err := take(&exam.Batch{Raw: piece[:n], RawStart: start}); err != nil {
			return err
		}
		if errors.Is(readErr, io.EOF) || errors.Is(readErr, io.ErrUnexpectedEOF) {
			return nil // if it was cut, the hash says so
		}
		if readErr != nil {
			return readErr
		}
		start += int64(n)
	}
}
