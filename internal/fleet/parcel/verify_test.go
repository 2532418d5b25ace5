package parcel

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func newKey(t *testing.T) seal.Key { return Must(seal.LoadKey(filepath.Join(t.TempDir(), "seal.key"))) }

// reseal replaces the correction's seal with one that describes the record as it now stands.
func (o *opened) reseal(key seal.Key, edit func(*seal.Statement)) {
	score, correction := o.Record.Revisions[0], &o.Record.Revisions[1]
	st := seal.Describe(*o.Record, *correction, score.Seal)
	if edit != nil {
		edit(&st)
	}
	correction.Seal = Must(key.Sign(st, exam.Link{})).File
}

func TestASessionThatWasChangedIsRefusedWithItsCause(t *testing.T) {
	const (
		unmade   = "not one that a recorder makes"
		unsigned = "not what this car signed at the stop"
		decision = "does not say what the session does: [score]"
	)
	pinned, stranger := newKey(t), newKey(t)
	from := Sender{Vehicle: "01", Signers: []string{pinned.Signer(), releasedSigner}}
	for _, c := range []struct {
		name string
		edit func(*opened)
		want string // empty if it is accepted
	}{
		{"nothing", func(*opened) {}, ""},
		{"a correction under the car's other key", func(o *opened) { o.reseal(pinned, nil) }, ""},

		{"another car's session", func(o *opened) { o.Record.Session.Vehicle = "02" }, `is of vehicle "02"`},
		{"a serial number that is a path", func(o *opened) { o.Record.Session.Serial = "../1" }, "serial"},
		{"a mark of no kind", func(o *opened) { o.Record.Marks[0].Kind = "other" }, "must be item_start"},
		{"an untidy serial number", func(o *opened) { o.Record.Session.Serial += " " }, unmade},
		{"no stop", func(o *opened) { o.Record.Session.StoppedAt = nil }, unmade},
		{"a stop with no time", func(o *opened) { o.Record.Session.StoppedAt = &time.Time{} }, unmade},
		{"attempt 0", func(o *opened) { o.Record.Session.Attempt = 0 }, unmade},
		{"an unknown origin", func(o *opened) { o.Record.Session.Origin = "other" }, unmade},
		{"another candidate", func(o *opened) { o.Record.Session.Candidate = Second }, unsigned},
		{"a finding left out", func(o *opened) { o.Record.Summary.Report.Findings = nil }, unsigned},
		{"a stop under a stranger's key", func(o *opened) { o.Record.Summary = stranger.SignStop(*o.Record) }, unsigned},

		{"no seal", func(o *opened) { o.Record.Revisions[0].Seal = nil }, "the seal was changed or cut"},
		{"an edited seal", func(o *opened) {
			r := &o.Record.Revisions[1]
			r.Seal = bytes.Replace(r.Seal, []byte("appeal"), []byte("favour"), 1)
		}, "its signature does not hold"},
		{"a seal under a stranger's key", func(o *opened) { o.reseal(stranger, nil) }, "which is not this car's"},
		{"another score", func(o *opened) { o.Record.Revisions[1].Score = new(100) }, decision},
		{"another distance", func(o *opened) { o.Record.Summary.Report.DistanceM++ }, "does: [report]"},
		{"the first revision left out", func(o *opened) { o.Record.Revisions = o.Record.Revisions[1:] }, decision},
		{"a sealed revision with the wrong number", func(o *opened) {
			o.Record.Revisions[1].Number = 3
			o.reseal(pinned, nil)
		}, decision},
		{"a sealed correction that changes nothing", func(o *opened) {
			o.Record.Revisions[1].Score = new(90)
			o.reseal(pinned, nil)
		}, "revision 2 does not say what a session can do"},
		{"a seal that doubts a stop which holds", func(o *opened) { o.reseal(pinned, func(st *seal.Statement) { st.Unconfirmed = true }) }, ""},
		{"a seal under another file's name", func(o *opened) { o.reseal(pinned, func(st *seal.Statement) { st.File = "../x" }) }, "does: [seal]"},
		{"a sealed mark that is changed", func(o *opened) {
			o.reseal(pinned, nil)
			o.Record.Marks[0].Deduction = 0
		}, "does: [marks]"},
		{"rebuilt from its files", func(o *opened) { o.Record.Summary.Rebuilt, o.Record.Summary.Signature, o.raw = true, nil, nil }, ""},
		{"rebuilt, with raw bytes", func(o *opened) { o.Record.Summary.Rebuilt = true }, "yet has raw bytes"},
		{"rebuilt from no seal", func(o *opened) { o.Record.Summary.Rebuilt, o.Record.Revisions, o.raw = true, nil, nil }, unsigned},
		{"rebuilt, with a point left out", func(o *opened) {
			o.Record.Summary.Rebuilt, o.points, o.raw = true, slices.Delete(o.points, 3, 4), nil
		}, "the points are not those"},

		{"a site that the exam does not name", func(o *opened) { o.Drawings = []string{"a site"} }, "a car model or a site is not the one"},
		{"a site named after the stop", func(o *opened) { o.Record.Summary.Drawings.SiteSHA256 = seal.Hash([]byte("a site")) }, unsigned},

		{"a point left out", func(o *opened) { o.points = slices.Delete(o.points, 3, 4) }, "the points are not those"},
		{"a point's line replaced", func(o *opened) { o.points[3].Line = o.points[4].Line }, "the points are not those"},
		{"a point's place taken twice", func(o *opened) { o.points[3].Index = 2 }, "point 2 is out of order"},
		{"a point that is no KSXT", func(o *opened) { o.points[3].Line = "hello" }, "is no KSXT line"},
		{"a point without end", func(o *opened) { o.points[3].Line = strings.Repeat("x", maxPoint) }, "too long"},
		{"no end to the points", func(o *opened) { o.points, o.raw = o.points[:3], nil }, "it cannot be read"},
		{"a raw byte changed", func(o *opened) { o.raw[7] ^= 1 }, "the raw bytes are not those"},
		{"the raw bytes cut", func(o *opened) { o.raw = o.raw[:len(o.raw)-1] }, "the raw bytes are not those"},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := open(t, releasedSession)
			c.edit(o)
			contents, err := o.parcel().Verify(from)
			if c.want == "" {
				OK(t, err)
			} else {
				Contains(t, fmt.Sprint(err), c.want)
			}
			Equal(t, "the session that is named", contents.Delivery.Session.ID, o.Record.Session.ID)
		})
	}
}

func TestACarRemovesOnlyItsOwnSeals(t *testing.T) {
	pinned, stranger := newKey(t), newKey(t)
	from := Sender{Vehicle: "01", Signers: []string{pinned.Signer(), releasedSigner}}
	removal := func(key seal.Key, links ...exam.Link) []byte {
		return Must(key.Sign(seal.DescribeRemoval(links), exam.Link{})).File
	}
	for _, c := range []struct {
		name string
		file []byte
		want string // empty if it is accepted
	}{
		{"seals of its earlier key", removal(pinned, releasedChain...), ""},
		{"no seal at all", nil, "the seal was changed or cut"},
		{"under a stranger's key", removal(stranger, releasedChain...), "which is not this car's"},
		{"one seal of a stranger's", removal(pinned, releasedChain[0], exam.Link{Signer: stranger.Signer(), Sequence: 1}), "no removal of this car's seals"},
		{"the seal of a session", open(t, releasedSession).Record.Revisions[0].Seal, "no removal of this car's seals"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := parcelOf(Must(OfRemoval(exam.Seal{File: c.file}))).Verify(from)
			if c.want == "" {
				OK(t, err)
			} else {
				Contains(t, fmt.Sprint(err), c.want)
			}
		})
	}
}
