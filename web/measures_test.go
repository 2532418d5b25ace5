package web

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

type measures struct {
	archive.Basis
	measure.Measures
}

const modelPath = api + "/vehicles/01/model"

func TestAModelStaysUntilAGoodFileOrARemovalReplacesIt(t *testing.T) {
	t.Parallel()
	f, file := inCar(t), string(rig.ModelFile("first"))
	hash := seal.Hash([]byte(file))
	f.send(t, "POST "+modelPath+"/preview", file, asAdmin).is(t, "200")
	f.get(t, modelPath, asAuditor).is(t, "404 no_model")

	Contains(t, f.send(t, "PUT "+modelPath, "\uFEFF "+file, asAdmin).is(t, "200"), hash, `"length_m":4.4`)
	Equal(t, "audit", f.lastAudit(t), "admin model 01 "+hash[:8])
	f.send(t, "PUT "+modelPath, strings.ReplaceAll(file, "3.1", "3100"), asAdmin).is(t, "400 model_units 3101.3 × 1.8")
	f.send(t, "PUT "+modelPath+"?antenna_height_m=tall", file, asAdmin).is(t, "400 metres antenna_height_m")
	f.send(t, "PUT "+modelPath+"?antenna_height_m=NaN", file, asAdmin).is(t, "400 model_height NaN")
	Equal(t, "after the bad files", f.get(t, modelPath, asAuditor).is(t, "200"), file)
	Contains(t, f.send(t, "PUT "+api+"/vehicles/1/model", file, asAdmin).is(t, "200"), `"reason":"model_vehicle"`)

	f.send(t, "DELETE "+modelPath, "", asAdmin).is(t, "200")
	f.get(t, modelPath, asAuditor).is(t, "404 no_model")
	Equal(t, "its file is kept", f.get(t, api+"/drawings/model/"+hash, asAuditor).is(t, "200"), file)
	versions := decode[struct{ Versions []exam.DrawingVersion }](t, f.get(t, api+"/drawings", asAuditor).is(t, "200")).Versions
	Equal(t, "versions", fmt.Sprint(len(versions), versions[0].SHA256, versions[2].SHA256 == hash), "3true")
}

func TestASiteFarFromTheCarsGetsAWarning(t *testing.T) {
	t.Parallel()
	f, near := inCar(t), string(rig.SiteFile("kerb"))
	far := strings.ReplaceAll(near, "31.800", "31.804")
	lacks(t, f.send(t, "POST "+api+"/site/preview", far, asAdmin).is(t, "200"), "warnings")
	f.stored(t, rig.Exam{})
	Contains(t, f.send(t, "PUT "+api+"/site", far, asAdmin).is(t, "200"), `"reason":"site_far","field":"445 m"`)
	lacks(t, f.send(t, "PUT "+api+"/site", near, asAdmin).is(t, "200"), "warnings")
}

func TestMeasuresSayWhatTheyRestOn(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	s := f.stored(t, rig.Exam{Score: new(90)})
	Contains(t, f.get(t, pathOf(s)+"/measures", asAuditor).is(t, "200"), `{"model_sha256":null,"site_sha256":null,"model_source":"none","site_source":"none","approaches":[],`)
	Contains(t, f.get(t, pathOf(s)+"/clearances", asAuditor).is(t, "200"), `"rows":[]`)

	today := rig.Survey(t, f.Archive, "<kerb>")
	got := decode[measures](t, f.get(t, pathOf(s)+"/measures", asAuditor).is(t, "200"))
	Equal(t, "basis", got.Basis, archive.Basis{ModelSHA256: &today.ModelSHA256, SiteSHA256: &today.SiteSHA256, ModelSource: archive.Today, SiteSource: archive.Today})
	Equal(t, "approaches", fmt.Sprint(len(got.Approaches), got.Approaches[0].Line, got.Approaches[0].Verdict), "2<kerb>clear")
	Equal(t, "rows", len(decode[struct{ Rows [][]any }](t, f.get(t, pathOf(s)+"/clearances", asAuditor).is(t, "200")).Rows), s.Points)
	Contains(t, f.get(t, "/records/"+s.ID.String()+"?lang=en", asAuditor).is(t, "200"), "This exam started with no car model")

	f.tamper(t, "DELETE FROM points WHERE seq = 5")
	f.get(t, pathOf(s)+"/measures", asAuditor).is(t, "409 seal_differs")
}

func TestDrawingsTravelBetweenTheCentreAndACar(t *testing.T) {
	Slow(t)
	t.Parallel()
	f := atCentre(t)
	inCarIs := func(want exam.Drawings) {
		t.Helper()
		Eventually(t, "the car has the centre's", func() bool { return Must(f.car.Archive.DB.DrawingsInForce(t.Context(), "01")) == want })
	}
	measuredAtCentre := func() measures {
		s := f.newExam(t, exam.Scored)
		Eventually(t, "the exam is at the centre", func() bool { return f.get(t, pathOf(s)+"/track.seal", asAuditor).outcome() == "200" })
		return decode[measures](t, f.get(t, pathOf(s)+"/measures", asAuditor).is(t, "200"))
	}

	f.send(t, "PUT "+api+"/vehicles/02/model", string(rig.ModelFile("another car's")), asAdmin).is(t, "200")
	centres := rig.Survey(t, f.Archive, "the centre's")
	inCarIs(centres)
	Equal(t, "versions in the car", len(Must(f.car.Archive.DB.DrawingVersions(t.Context()))), 2)
	Equal(t, "the car's background", Must(f.car.Archive.DB.Site(t.Context())), Must(f.db.Site(t.Context())))
	Equal(t, "an exam under the centre's", *measuredAtCentre().ModelSHA256, centres.ModelSHA256)

	own := rig.Survey(t, f.car.Archive, "the car's own")
	got := measuredAtCentre()
	Equal(t, "an exam under the car's own", fmt.Sprint(*got.SiteSHA256, got.SiteSource, got.Approaches[0].Line), own.SiteSHA256+"startthe car's own")
	Equal(t, "in force at the centre", Must(f.db.DrawingsInForce(t.Context(), "01")), centres)

	f.send(t, "DELETE "+modelPath, "", asAdmin).is(t, "200")
	inCarIs(exam.Drawings{SiteSHA256: own.SiteSHA256})
	Equal(t, "alarms", rig.AlarmKinds(f.car.Archive), "")

	// As after a restore of the centre from a backup that is older than the car's version.
	Must(f.Archive.PutInForce(t.Context(), exam.DrawingVersion{Kind: exam.SiteDrawing, At: Start.Add(-time.Hour)}, rig.SiteFile("older")))
	Eventually(t, "the car raises an alarm", func() bool { return rig.AlarmKinds(f.car.Archive) == "drawing_older" })
}
