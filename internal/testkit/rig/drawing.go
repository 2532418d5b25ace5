package rig

import (
	"fmt"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
	. "examtrack/internal/testkit"
)

// ModelFile returns a box of 4.4 by 1.8 m under that name, as it is stored.
func ModelFile(name string) []byte {
	const box = `{"name": %q, "antenna_height_m": 1.5, "body": [[-0.9, 3.1], [0.9, 3.1], [0.9, -1.3], [-0.9, -1.3]], "wheels": [[-0.8, 2.2], [0.8, 2.2]]}`
	return Must(carmodel.Parse(fmt.Appendf(nil, box, name))).File()
}

// SiteFile returns one line of that name, which runs beside the start of every simulated drive, as it is stored.
func SiteFile(name string) []byte {
	return site.Site{Lines: []site.Line{{Name: name, Points: [][2]float64{{117.1999, 31.80001201}, {117.2002, 31.80001201}}}}}.File()
}

// Survey puts a model of vehicle 01 and a site in force, both under that name.
func Survey(t testing.TB, a *archive.Archive, name string) exam.Drawings {
	t.Helper()
	Must(a.PutInForce(t.Context(), exam.DrawingVersion{Kind: exam.ModelDrawing, Vehicle: "01", At: Start}, ModelFile(name)))
	Must(a.PutInForce(t.Context(), exam.DrawingVersion{Kind: exam.SiteDrawing, At: Start}, SiteFile(name)))
	return Must(a.DB.DrawingsInForce(t.Context(), "01"))
}
