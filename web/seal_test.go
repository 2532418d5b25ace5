package web

import (
	"testing"

	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestWhatIsShownSaysWhetherItMatchesItsSeal(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	drive := rig.Exam{Score: new(90)}
	s := f.stored(t, drive)
	says := func(t *testing.T, state, onPage string) {
		t.Helper()
		for _, rest := range []string{"", "/report", "/marks", "/points", "/track.csv", "/raw"} {
			Equal(t, "the header of "+rest, f.get(t, pathOf(s)+rest, asAuditor).Header().Get("Examtrack-Seal"), state)
		}
		Contains(t, f.get(t, pathOf(s), asAuditor).is(t, "200"), `"seal":{"state":"`+state+`"`)
		Contains(t, f.get(t, "/records/"+s.ID.String(), asAuditor, inEnglish).is(t, "200"), onPage)
	}

	t.Run("as it was sealed", func(t *testing.T) {
		says(t, "matches", "Checked: it matches its seal")
		Equal(t, "alarms", f.get(t, api+"/alarms", asAuditor).is(t, "200"), `{"alarms":[]}`)
	})
	f.tamper(t, "UPDATE sessions SET score = 100; UPDATE revisions SET score = 100; DELETE FROM points WHERE seq = 5")
	t.Run("after an edit", func(t *testing.T) { says(t, "differs", "What differs: <b>the points</b>, <b>the score</b>") })
	t.Run("no edited track leaves", func(t *testing.T) {
		for _, file := range []string{"track.txt", "track.csv", "track.gpx", "track.kml", "track.geojson", "raw", "track.csv?revision=1"} {
			f.get(t, pathOf(s)+"/"+file, asAuditor).is(t, "409 seal_differs")
		}
	})
	t.Run("the sealed files still do, under their sealed names", func(t *testing.T) {
		track := f.get(t, pathOf(s)+"/track.txt?revision=1", asAuditor)
		Equal(t, "track", track.is(t, "200"), KSXTLines(drive.Stream()))
		Equal(t, "names", []string{track.fileName(t), f.get(t, pathOf(s)+"/track.seal", asAuditor).fileName(t)}, []string{stemOfFirst + "90.txt", stemOfFirst + "90.seal"})
		Contains(t, f.get(t, api+"/archive.zip", asAuditor).is(t, "200"), stemOfFirst+"90.txt", "index.xlsx")
	})
	t.Run("the alarm stays until an admin has seen it", func(t *testing.T) {
		Contains(t, f.get(t, "/records", asAuditor, inEnglish).is(t, "200"), "has been changed", "until an admin has seen them")
		Contains(t, f.get(t, api+"/status", asKiosk).is(t, "200"), `"unseen":{"through":1,"kinds":["exam_damaged"]}`)
		f.send(t, "POST "+api+"/alarms/seen", "", asAdmin).is(t, "400 required through")
		f.send(t, "POST "+api+"/alarms/seen", `{"through": 1}`, asAdmin, peer("192.0.2.7:1")).is(t, "200")
		Contains(t, f.get(t, api+"/audit", asAuditor).is(t, "200"), `"actor":"admin","action":"seen"`, `"address":"192.0.2.7"`)
		says(t, "differs", "Does not match its seal")
		Contains(t, f.get(t, api+"/status", asKiosk).is(t, "200"), `"unseen":null`)
	})
	t.Run("an exam that cannot be read still has a page", func(t *testing.T) {
		f.tamper(t, "UPDATE summaries SET report = 'garbage'")
		Contains(t, f.get(t, "/records/"+s.ID.String(), asAuditor, inEnglish).is(t, "200"), "Damaged or lost")
		Equal(t, "state", decode[checkedSession](t, f.get(t, pathOf(s), asAuditor).is(t, "200")).Seal.State, archive.Unreadable)
	})
}

func TestACorrectionThatIsDeletedFromTheDatabaseComesBack(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	s := f.stored(t, rig.Exam{Score: new(90)})
	f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 60, "reason": "appeal"}`, asAdmin).is(t, "200")
	f.tamper(t, "DELETE FROM revisions WHERE number = 2; UPDATE sessions SET score = 90")
	Contains(t, f.get(t, pathOf(s), asAuditor).is(t, "200"), `"score":60`, `"state":"matches"`)
	Equal(t, "alarms", rig.AlarmKinds(f.Archive), "database_behind")
}
