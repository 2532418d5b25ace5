package parcel

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/nmea"
)

// opened is a session's parcel, taken apart so that a test can change it.
type opened struct {
	head
	points []point // with the one that marks the end
	raw    []byte
}

func open(t *testing.T, packed []byte) *opened {
	o, text := &opened{}, unpacked(packed)
	readInto := func(v any) {
		var line []byte
		line, text, _ = bytes.Cut(text, []byte("\n"))
		OK(t, json.Unmarshal(line, v))
	}
	readInto(&o.head)
	for more := true; more; {
		var p point
		readInto(&p)
		o.points = append(o.points, p)
		more = p.Line != ""
	}
	o.raw = text
	return o
}

func (o *opened) parcel() Parcel {
	return parcelOf(Must(pack(o.head, func(w io.Writer, lines *json.Encoder) (err error) {
		for _, p := range o.points {
			err = errors.Join(err, lines.Encode(p))
		}
		_, rawErr := w.Write(o.raw)
		return errors.Join(err, rawErr)
	})))
}

func TestAParcelThatCannotBeReadIsRefused(t *testing.T) {
	compressor := Must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest)))
	compressed := func(text string) []byte { return compressor.EncodeAll([]byte(text), nil) }
	for _, c := range []struct {
		name   string
		packed []byte
		want   string
	}{
		{"empty", nil, "EOF"},
		{"not compressed", unpacked(releasedSession), "magic number"},
		{"cut short", releasedSession[:len(releasedSession)/2], "EOF"},
		{"not JSON", compressed("hello\n"), "invalid character"},
		{"a later format", compressed(`{"format":3}` + "\n"), "format 3 is not one that this release knows; upgrade the centre"},
		{"a head without end", compressed(strings.Repeat(" ", maxHead+1)), "too long"},
	} {
		t.Run(c.name, func(t *testing.T) {
			contents, err := parcelOf(c.packed).Verify(releasedCar)
			Contains(t, fmt.Sprint(err), "it cannot be read", c.want)
			Equal(t, "delivery", contents.Delivery, nil)
		})
	}
}

func TestUnroundedValuesServeOnlyIfTheyGiveTheSealedLine(t *testing.T) {
	const composed = 12
	o := open(t, releasedSession)
	sent := o.points[composed]
	rounded := Must(nmea.ParseKSXT(sent.Line))
	arrived := func() nmea.Solution {
		points, _ := trackIn(t, Must(o.parcel().Verify(releasedCar)))
		return points[composed].Solution
	}

	sent.Composed.Latitude.Value = rounded.Latitude.Value + 1e-10
	Equal(t, "finer than the line", arrived(), *sent.Composed)
	sent.Composed.Latitude.Value += 0.001
	Equal(t, "elsewhere than the line", arrived(), rounded)
}

func TestALongTrackComesWholeInBoundedBatches(t *testing.T) {
	a := rig.Archive(t, archive.Config{})
	drive := rig.Exam{Epochs: batchPoints + 1}
	s := rig.Settled(t, a, drive)
	packed := Must(packSession(t, a, s.ID, true))
	contents := Must(parcelOf(packed).Verify(Sender{Vehicle: "01", Signers: []string{a.Key.Signer()}}))

	points, raw := trackIn(t, contents)
	Equal(t, "raw bytes", raw, drive.Stream())
	Equal(t, "points", points, Assemble(raw))
	Equal(t, "the raw bytes need two batches", len(raw) > batchRaw, true)
	OK(t, contents.Delivery.Batches(func(b *exam.Batch) error {
		if len(b.Points) > batchPoints || len(b.Raw) > batchRaw {
			return fmt.Errorf("a batch has %d points and %d raw bytes", len(b.Points), len(b.Raw))
		}
		return nil
	}))
}

func TestAFailureToStoreABatchEndsTheReading(t *testing.T) {
	d := Must(parcelOf(releasedSession).Verify(releasedCar)).Delivery
	full := errors.New("the disk is full")
	for failing, name := range []string{"the points", "the raw bytes"} {
		t.Run(name, func(t *testing.T) {
			results := make([]error, failing+1)
			results[failing] = full
			Equal(t, "error", d.Batches(func(*exam.Batch) error {
				result := results[0]
				results = results[1:]
				return result
			}), full)
		})
	}
}
