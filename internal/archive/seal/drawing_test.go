package seal_test

import (
	"path"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func TestADrawingIsHeldAgainstItsNameAndItsSeals(t *testing.T) {
	s, summary := fixedExam()
	summary.Drawings = exam.Drawings{SiteSHA256: seal.Hash([]byte("a site"))}
	st := seal.Describe(exam.Record{Session: s, Summary: summary}, exam.Revision{Number: 1, Score: new(90)}, nil)
	sealFile, site := Must(fixedKey(t).Sign(st, exam.Link{})).File, seal.DrawingsIn(summary.Drawings)[0].Path()
	another := seal.Drawing{Kind: exam.SiteDrawing, SHA256: seal.Hash([]byte("another"))}.Path()

	for name, c := range map[string]struct {
		examIn string
		others folder
		want   string
	}{
		"there":                    {"2026-01-05", folder{site: []byte("a site")}, "a drawing"},
		"changed":                  {"2026-01-05", folder{site: []byte("a sight")}, "changed or cut"},
		"replaced under its name":  {"2026-01-05/attempt-2", folder{another: []byte("another")}, "a drawing that no seal here names; missing"},
		"taken out of a ZIP":       {"x/2026-01-05", folder{"x/" + seal.IndexName: nil}, "missing"},
		"not with one day's files": {".", folder{}, ""},
		"not with a loose pair":    {".", folder{seal.IndexName: nil}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			c.others[path.Join(c.examIn, st.File)], c.others[path.Join(c.examIn, st.Name+seal.Ending)] = []byte(fixedTrack), sealFile
			outcomes := c.others.verify(seal.Trust{}).Outcomes
			OK(t, outcomes[0].Err)
			var found []string
			for _, o := range outcomes[1:] {
				note := o.Note()
				if o.Err != nil {
					note, _, _ = strings.Cut(o.Err.Error(), ":")
				}
				found = append(found, note)
			}
			Equal(t, "drawings", strings.Join(found, "; "), c.want)
		})
	}
}

func TestOnlyAHashCanNameADrawing(t *testing.T) {
	hash := seal.Hash(nil)
	for d, want := range map[seal.Drawing]bool{
		{Kind: exam.ModelDrawing, SHA256: hash}:                true,
		{Kind: exam.ModelDrawing, SHA256: "/../model-" + hash}: false,
		{Kind: exam.ModelDrawing}:                              false,
		{Kind: "../site", SHA256: hash}:                        false,
	} {
		Equal(t, d.Path(), d.IsWellFormed(), want)
	}
}
