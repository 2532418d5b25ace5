package seal

import (
	"cmp"
	"path"
	"regexp"
	"slices"

	"examtrack/exam"
)

const drawingsFolder = "drawings"

// A Drawing is a car model or a site, as a seal names it. Its file's name holds its hash, so it needs no seal of its own.
type Drawing struct {
	Kind   exam.DrawingKind
	SHA256 string
}

// DrawingsIn returns those that are named, the model first.
func DrawingsIn(d exam.Drawings) []Drawing {
	both := []Drawing{{exam.ModelDrawing, d.ModelSHA256}, {exam.SiteDrawing, d.SiteSHA256}}
	return slices.DeleteFunc(both, func(each Drawing) bool { return each.SHA256 == "" })
}

// Path returns the file's slashed path in an archive.
func (d Drawing) Path() string {
	ending := ".json"
	if d.Kind == exam.SiteDrawing {
		ending = ".geojson"
	}
	return drawingsFolder + "/" + string(d.Kind) + "-" + d.SHA256 + ending
}

// IsWellFormed reports whether the hash is one, and so is safe in a path.
func (d Drawing) IsWellFormed() bool {
	named, _ := drawingAt(d.Path())
	return named == d
}

var drawingName = regexp.MustCompile(`^(model|site)-([0-9a-f]{64})\.(?:geo)?json$`)

func drawingAt(name string) (d Drawing, isOne bool) {
	parts := drawingName.FindStringSubmatch(path.Base(name))
	if parts == nil {
		return d, false
	}
	return Drawing{exam.DrawingKind(parts[1]), parts[2]}, true
}

// verifyDrawings holds each drawing against its name, and finds those that an archive's seals name in vain.
// A track and its seal that were downloaded alone need none.
func verifyDrawings(files map[string]Opener, sealed []Outcome) (outcomes []Outcome) {
	there, archives := map[Drawing]bool{}, map[string]bool{}
	for name := range files {
		if d, isOne := drawingAt(name); isOne {
			there[d], archives[path.Dir(path.Dir(name))] = true, true
		} else if path.Base(name) == IndexName {
			archives[path.Dir(name)] = true
		}
	}
	named, missing := map[Drawing]bool{}, map[string]bool{}
	for _, o := range sealed {
		if o.statement == nil {
			continue
		}
		for _, d := range DrawingsIn(o.statement.Drawings) {
			named[d] = true
			if root, isInOne := archiveOf(o.Path, archives); isInOne && !there[d] {
				missing[path.Join(root, d.Path())] = true
			}
		}
	}
	for name := range missing {
		outcomes = append(outcomes, Outcome{Path: name, Err: errNoDrawing})
	}
	for name, open := range files {
		if d, isOne := drawingAt(name); isOne {
			o := Outcome{Path: name, Remarks: []Remark{{"drawing", "a drawing"}}, Err: compareFile(open, d.SHA256, errDrawingChanged)}
			if !named[d] {
				o.Remarks = []Remark{{"stray_drawing", "a drawing that no seal here names"}}
			}
			outcomes = append(outcomes, o)
		}
	}
	slices.SortFunc(outcomes, func(a, b Outcome) int { return cmp.Compare(a.Path, b.Path) })
	return outcomes
}

// archiveOf returns the archive in one of whose days' folders a file lies, directly or in an attempt's.
func archiveOf(name string, archives map[string]bool) (root string, found bool) {
	folder := path.Dir(name)
	for range 2 {
		if folder == "." {
			break
		}
		if folder = path.Dir(folder); archives[folder] {
			return folder, true
		}
	}
	return "", false
}
