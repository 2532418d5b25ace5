package carmodel_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/exam"
	"examtrack/internal/format/carmodel"
	. "examtrack/internal/testkit"
)

const (
	body    = `[[-0.9,3.1],[0.9,3.1],[0.9,-1.3],[-0.9,-1.3]]`
	wheels  = `[[-0.8,2.2],[0.8,2.2],[-0.8,-0.3],[0.8,-0.3]]`
	example = `{"name":"示例车","antenna_height_m":1.5,"heading_offset_deg":0,"body":` + body + `,"wheels":` + wheels + "}\n"
)

func with(old, replacement string) string { return strings.Replace(example, old, replacement, 1) }

// list is a box of 4.4 by 1.8 m in 24 points, and then its tyres.
func list() string {
	var text strings.Builder
	for i := range 12 {
		fmt.Fprintf(&text, "%d;-0.9,%.1f,0\n", i+1, 3.1-0.4*float64(i))
	}
	for i := range 12 {
		fmt.Fprintf(&text, "%d;0.9,%.1f,0\n", i+13, -1.3+0.4*float64(i))
	}
	for i, p := range []string{"-0.8,2.2", "-0.6,2.2", "-0.8,-0.3", "-0.6,-0.3", "0.8,2.2", "0.6,2.2", "0.8,-0.3", "0.6,-0.3"} {
		fmt.Fprintf(&text, "%d;%s,0\n", i+25, p)
	}
	return text.String()
}

func sizesOf(m carmodel.Model) string { return fmt.Sprintf("%.2f", m.Sizes()) }

// Seals name the hash of these bytes, so the form must never change.
func TestEveryWayToSaveAModelGivesTheSameFile(t *testing.T) {
	for name, file := range map[string]string{
		"as it is stored":      example,
		"with a mark and CRLF": "\uFEFF" + strings.ReplaceAll(example, ",", ",\r\n  "),
		"in GBK":               Must(simplifiedchinese.GBK.NewEncoder().String(example)),
		"in UTF-16":            Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(example)),
		"as a closed ring":     with("[-0.9,-1.3]]", "[-0.9,-1.3],[-0.9,3.1]]"),
		"with heights":         with("[-0.8,2.2]", "[-0.80,2.20,0]"),
		"with no offset":       with(`"heading_offset_deg":0,`, `"surveyor":"示例",`),
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "file", string(Must(carmodel.Parse([]byte(file))).File()), example) })
	}
}

func TestEveryWayToSaveAListGivesTheSameModel(t *testing.T) {
	want := Must(carmodel.Parse([]byte(list())))
	Equal(t, "sizes", sizesOf(want), "{4.40 1.80 2.50 1.60 1.30}")
	Equal(t, "mirrors", want.Mirrors, []int{7, 19})
	Equal(t, "warning", want.Warnings()[0].Reason, "model_no_height")
	for name, file := range map[string]string{
		"as it is stored":       string(want.File()),
		"with a title and gaps": "车辆模型 01\r\n\r\n" + strings.ReplaceAll(list(), "\n", " \r\n\r\n"),
		"from a spreadsheet":    "序号\tx\ty\tz\n" + strings.NewReplacer(";", "\t", ",", "\t").Replace(list()),
		"in full width":         strings.NewReplacer(";", "；", ",", "，").Replace(list()),
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "model", Must(carmodel.Parse([]byte(file))), want) })
	}
}

func TestTheRealCarHasItsSizes(t *testing.T) {
	m := Must(carmodel.Parse(Capture(t, "car_model_32_points.ets")))
	Equal(t, "points", fmt.Sprint(len(m.Body), len(m.Wheels)), "24 8")
	Contains(t, sizesOf(m), "{4.41 1.94 ")
	Equal(t, "warnings, which are only of its height", len(m.Warnings()), 1)
}

func TestAMistypedPointGetsAWarning(t *testing.T) {
	Equal(t, "the point", Must(carmodel.Parse([]byte(with("[0.9,-1.3]", "[1.9,-1.3]")))).Warnings()[0].Field, "3")
}

func TestAWrongFileGetsItsCause(t *testing.T) {
	inList := func(old, replacement string) string { return strings.Replace(list(), old, replacement, 1) }
	for name, c := range map[string]struct{ file, want string }{
		"swapped coordinates":     {with(body, `[[3.1,-0.9],[3.1,0.9],[-1.3,0.9],[-1.3,-0.9]]`), "model_swapped 1.8 × 4.4"},
		"only the wheels swapped": {with(wheels, `[[2.2,-0.8],[2.2,0.8]]`), "model_wheel 5"},
		"millimetres":             {with(body, `[[-900,3100],[900,3100],[900,-1300],[-900,-1300]]`), "model_units 4400 × 1800"},
		"centimetres":             {with(body, `[[-90,310],[90,310],[90,-130],[-90,-130]]`), "model_units 440 × 180"},
		"a height in centimetres": {with("1.5", "150"), "model_height 150"},
		"a crossed outline":       {with(body, `[[-0.9,3.1],[0.9,3.1],[-0.9,-1.3],[0.9,-1.3]]`), "model_crossing 2–3, 4–1"},
		"an outline with no area": {with(body, `[[0,3.1],[0,1],[0,-1.3]]`), "model_size 4.4 × 0"},
		"another origin":          {`{"body":[[0,1],[1.8,1],[1.8,5.4],[0,5.4]]}`, "model_origin "},
		"a misspelt offset":       {with("heading_offset_deg", "heading_offset"), "model_field heading_offset"},
		"half a point":            {with("[0.9,3.1]", "[0.9]"), "model_point 2"},
		"a null":                  {with("[0.8,2.2]", "[null,2.2]"), "model_point 6"},
		"a number as text":        {with("[0.9,3.1]", `["0.9",3.1]`), "model_json "},
		"a mirror that is none":   {with(`"body"`, `"mirrors":[5],"body"`), "model_mirror 5"},
		"a site":                  {`{"type":"LineString","coordinates":[[117,31],[118,32]]}`, "model_count "},
		"nothing":                 {"", "model_format "},
		"a list that is cut":      {strings.Split(list(), "\n31;")[0], "model_missing 31"},
		"a repeated number":       {inList("\n9;", "\n8;"), "model_line 9"},
		"decimal commas":          {inList("1;-0.9,3.1", "1;-0,9;3,1"), "model_line 1"},
		"an empty coordinate":     {inList("\n9;-0.9,", "\n9;,"), "model_line 9"},
		"not a number":            {inList("1;-0.9", "1;NaN"), "model_line 1"},
		"too much":                {example + strings.Repeat(" ", carmodel.MaxBytes), "model_too_large "},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := carmodel.Parse([]byte(c.file))
			refusal, _ := errors.AsType[*exam.Error](err)
			Equal(t, "refused", refusal != nil, true)
			Equal(t, "cause", refusal.Reason+" "+refusal.Field, c.want)
		})
	}
}

func FuzzWhatIsAcceptedReadsBackTheSame(f *testing.F) {
	f.Add(example)
	f.Add(list())
	f.Fuzz(func(t *testing.T, file string) {
		if m, err := carmodel.Parse([]byte(file)); err == nil {
			Equal(t, "file", Must(carmodel.Parse(m.File())).File(), m.File())
		}
	})
}
