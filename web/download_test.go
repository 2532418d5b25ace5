package web

import (
	"archive/zip"
	"mime"
	"path"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func (a answer) fileName(t *testing.T) string {
	t.Helper()
	kind, parameters, err := mime.ParseMediaType(a.Header().Get("Content-Disposition"))
	OK(t, err)
	Equal(t, "disposition", kind, "attachment")
	return parameters["filename"]
}

var stemOfFirst = First.CandidateID + "-" + First.Serial + "-01-"

func TestEachDownloadIsNamedTypedAndAudited(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	drive := rig.Exam{Score: new(90)}
	s := f.stored(t, drive)
	for route, c := range map[string]struct{ ending, mediaType, holds string }{
		"raw":           {"raw", "application/octet-stream", string(drive.Stream())},
		"track.txt":     {"txt", "text/plain; charset=us-ascii", KSXTLines(drive.Stream())},
		"track.seal":    {"seal", "application/octet-stream", string(Must(f.db.Revisions(t.Context(), s.ID))[0].Seal)},
		"track.csv":     {"csv", "text/csv; charset=utf-8", "time,latitude,longitude"},
		"track.gpx":     {"gpx", "application/gpx+xml", "<trkpt"},
		"track.kml":     {"kml", "application/vnd.google-earth.kml+xml", "<LineString>"},
		"track.geojson": {"geojson", "application/geo+json", `"LineString"`},
	} {
		t.Run(route, func(t *testing.T) {
			file := f.get(t, pathOf(s)+"/"+route, asAuditor)
			Contains(t, file.is(t, "200"), c.holds)
			Equal(t, "name", file.fileName(t), stemOfFirst+"90."+c.ending)
			Equal(t, "type", file.Header().Get("Content-Type"), c.mediaType)
			Equal(t, "audit", f.lastAudit(t), "auditor download "+c.ending)
		})
	}
	t.Run("a download goes ahead when it cannot be audited", func(t *testing.T) {
		f.refuseInserts(t, "audit")
		Equal(t, "track", f.get(t, pathOf(s)+"/track.txt", asAuditor).is(t, "200"), KSXTLines(drive.Stream()))
		Contains(t, f.log.String(), "missing from the audit log", "actor=auditor")
	})
}

func TestEachRevisionKeepsItsOwnFiles(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	unscored, revised := pathOf(f.stored(t, rig.Exam{})), pathOf(f.stored(t, rig.Exam{Score: new(90)}))
	f.send(t, "PUT "+revised+"/score", `{"score": 80, "reason": "appeal"}`, asAdmin).is(t, "200")
	f.send(t, "POST "+revised+"/void", `{"reason": "a stand-in drove"}`, asAdmin).is(t, "200")
	for name, c := range map[string]struct{ path, want string }{
		"a track with no score":          {unscored + "/track.txt", "unscored.txt"},
		"the first score's track":        {revised + "/track.txt?revision=1", "90.txt"},
		"the first score's seal":         {revised + "/track.seal?revision=1", "90.seal"},
		"the last score's seal, unasked": {revised + "/track.seal", "80.seal"},
		"the void's seal":                {revised + "/track.seal?revision=3", "void.seal"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "name", f.get(t, c.path, asAuditor).fileName(t), stemOfFirst+c.want) })
	}
	t.Run("no seal before the score", func(t *testing.T) { f.get(t, unscored+"/track.seal", asAuditor).is(t, "404 no_seal") })
	t.Run("no such revision", func(t *testing.T) { f.get(t, revised+"/track.txt?revision=4", asAuditor).is(t, "404 no_seal") })
}

func TestAChineseNameReachesCurlToo(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	file := f.get(t, pathOf(f.stored(t, rig.Exam{Vehicle: "皖A1", Score: new(90)}))+"/track.txt", asAuditor)
	name := First.CandidateID + "-" + First.Serial + "-皖A1-90.txt"
	Equal(t, "for a browser", file.fileName(t), name)
	Contains(t, file.Header().Get("Content-Disposition"), `attachment; filename="`+name+`";`)
	Equal(t, "a name that no exam has", disposition("皖\"\r\n.txt"), "attachment; filename*=utf-8''%E7%9A%96%22%0D%0A.txt")
}

func TestTheZip(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.stored(t, rig.Exam{Score: new(90)})
	f.stored(t, rig.Exam{Candidate: Second, Seed: 2, Score: new(80)})

	t.Run("holds the search, whose ID is masked in the audit log", func(t *testing.T) {
		file := f.get(t, api+"/archive.zip?serial=&candidate_id="+First.CandidateID, asAuditor)
		body := file.is(t, "200")
		var names []string
		for _, entry := range Must(zip.NewReader(strings.NewReader(body), int64(len(body)))).File {
			names = append(names, path.Base(entry.Name))
		}
		Equal(t, "files", slices.Sorted(slices.Values(names)), []string{stemOfFirst + "90.seal", stemOfFirst + "90.txt", "index.xlsx"})
		Equal(t, "name", file.fileName(t), "examtrack-20260105-093000.zip")
		Equal(t, "audit", f.lastAudit(t), "auditor download zip candidate_id="+exam.MaskID(First.CandidateID))
		Equal(t, "places that are still taken", len(f.zips), 0)
	})
	t.Run("is refused for a wrong search", func(t *testing.T) {
		f.get(t, api+"/archive.zip?state=lost", asAuditor).is(t, "400 state state")
	})
	t.Run("is refused while two are being sent", func(t *testing.T) {
		f.zips <- struct{}{}
		f.zips <- struct{}{}
		f.get(t, api+"/archive.zip", asAuditor).is(t, "429 zips")
	})
}
