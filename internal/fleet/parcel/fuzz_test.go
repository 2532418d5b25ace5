package parcel

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"testing"

	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

// FuzzVerify changes a parcel's lines, or with isPacked its compressed bytes. Whatever passes must hold what the car signed.
func FuzzVerify(f *testing.F) {
	for _, packed := range [][]byte{releasedSession, releasedRemoval} {
		f.Add(packed, true)
		f.Add(unpacked(packed), false)
	}
	f.Add(bytes.Replace(inFormat2(releasedSession), []byte(`"signature":`), []byte(`"rebuilt":true,"signature":`), 1), false)
	signed := Must(parcelOf(releasedSession).Verify(releasedCar)).Delivery
	compressor := Must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest)))
	f.Fuzz(func(t *testing.T, data []byte, isPacked bool) {
		if !isPacked {
			data = compressor.EncodeAll(data, nil)
		}
		contents, err := parcelOf(data).Verify(releasedCar)
		if err != nil {
			return
		}
		d := contents.Delivery
		if d == nil {
			Equal(t, "the removal", contents.Removal.Link, releasedChain[2])
			return
		}
		Equal(t, "facts", seal.FactsOf(d.Record), seal.FactsOf(signed.Record))
		Equal(t, "ending", d.Ending(), signed.Ending())
		for i, r := range d.Revisions {
			Equal(t, "score", r.Score, signed.Revisions[i].Score)
		}
		if d.Batches == nil {
			return
		}
		points, raw := trackIn(t, contents)
		lines := sha256.New()
		OK(t, exam.TrackOf(points)(func(p *exam.Point) error {
			_, err := lines.Write([]byte(p.Line + "\r\n"))
			return err
		}))
		Equal(t, "the track is the signed one, or is lost", hex.EncodeToString(lines.Sum(nil)) == signed.Summary.TrackSHA256 || d.Summary.Rebuilt && len(points) == 0, true)
		Equal(t, "so are the raw bytes", seal.Hash(raw) == signed.Summary.RawSHA256 || d.Summary.Rebuilt && len(raw) == 0, true)
	})
}
