package web

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

type folder = map[string]string

func entriesOf(zipped string) folder {
	entries := folder{}
	for _, entry := range Must(zip.NewReader(strings.NewReader(zipped), int64(len(zipped)))).File {
		entries[entry.Name] = string(Must(io.ReadAll(Must(entry.Open()))))
	}
	return entries
}

func zipOf(t *testing.T, entries folder) string {
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		Must(io.WriteString(Must(w.Create(name)), entries[name]))
	}
	OK(t, w.Close())
	return zipped.String()
}

// post sends files as a browser's form does.
func (f *fixture) post(t *testing.T, route string, files folder, traits ...trait) answer {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		Must(io.WriteString(Must(form.CreateFormFile("file", name)), files[name]))
	}
	OK(t, form.Close())
	return f.send(t, "POST "+api+route, body.String(), append(traits, header("Content-Type", form.FormDataContentType()))...)
}

func reasonsIn(t *testing.T, a answer) string {
	v := decode[verdict](t, a.is(t, "200"))
	reasons := []string{fmt.Sprint(v.OK)}
	for _, file := range v.Files {
		Equal(t, file.Name+" has a problem in words", file.Problem != "", !file.OK)
		reasons = append(reasons, file.Reason)
	}
	return strings.TrimSpace(strings.Join(reasons, " "))
}

func TestVerifying(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	s := f.stored(t, rig.Exam{Score: new(90)})
	good := f.get(t, api+"/archive.zip", asAuditor).is(t, "200")
	track, sealed := "2026-01-05/"+s.FileName, "2026-01-05/"+s.Stem()+".seal"
	changed := func(change func(folder)) string {
		entries := entriesOf(good)
		change(entries)
		return zipOf(t, entries)
	}
	stranger := inCar(t)
	stranger.stored(t, rig.Exam{Score: new(90)})
	flipped := []byte(good)
	flipped[strings.Index(good, track)+len(track)+60] ^= 0x10

	for name, c := range map[string]struct{ zipped, want string }{
		"a good ZIP":          {good, "true"},
		"a changed track":     {changed(func(z folder) { z[track] = strings.Replace(z[track], "117.", "118.", 1) }), "false changed"},
		"a changed seal":      {changed(func(z folder) { z[sealed] = strings.Replace(z[sealed], `"score": 90`, `"score": 99`, 1) }), "false seal_changed"},
		"a missing track":     {changed(func(z folder) { delete(z, track) }), "false missing"},
		"a missing seal":      {changed(func(z folder) { delete(z, sealed) }), "false unsealed"},
		"another one's seals": {stranger.get(t, api+"/archive.zip", asAuditor).is(t, "200"), "false untrusted"},
		"a flipped bit":       {string(flipped), "false unreadable"},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, "verdict", reasonsIn(t, f.send(t, "POST "+api+"/verify", c.zipped, asAuditor)), c.want)
		})
	}

	pair := folder{path.Base(track): entriesOf(good)[track], path.Base(sealed): entriesOf(good)[sealed]}
	t.Run("a track with its seal, and two ZIPs", func(t *testing.T) {
		Equal(t, "a pair", reasonsIn(t, f.post(t, "/verify", pair, asAuditor)), "true")
		Equal(t, "ZIPs", reasonsIn(t, f.post(t, "/verify", folder{"a.ZIP": good, "b.zip": string(flipped)}, asAuditor)), "false  unreadable")
	})
	t.Run("in the reader's language", func(t *testing.T) {
		alone := folder{"<b>.txt": "x"}
		Contains(t, f.post(t, "/verify", alone, asAuditor, header("Accept-Language", "zh-CN")).is(t, "200"), "没有签封")
		Contains(t, f.post(t, "/verify", alone, asAuditor).is(t, "200"), "It has no seal")
	})
	t.Run("a score that has been corrected since", func(t *testing.T) {
		Must(f.Archive.Revise(t.Context(), s.ID, exam.Revision{Score: new(70), Reason: "appeal", At: Start}))
		Contains(t, f.post(t, "/verify", pair, asAuditor).is(t, "200"), `"ok":true`, "has since been corrected", s.ID.String())
	})
}

func TestAnUploadThatIsWrongOrPastALimitIsRefused(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	many, loose := folder{}, folder{}
	for i := range maxZipEntries + 1 {
		many[fmt.Sprint(i, "/")], loose[fmt.Sprint(i%(maxLooseFiles+1))] = "", ""
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	Must(w.CreateRaw(&zip.FileHeader{Name: "a.txt", Method: zip.Deflate, UncompressedSize64: 1 << 30}))
	OK(t, w.Close())
	small := zipOf(t, folder{"a.txt": "x", "b.txt": "x"})

	for _, route := range []string{"/verify", "/import"} {
		send := func(body string, traits ...trait) answer {
			return f.send(t, "POST "+api+route, body, append(traits, asAdmin)...)
		}
		send("").is(t, "400 no_zip upload.zip")
		send(small[:len(small)-9]).is(t, "400 no_zip upload.zip")
		send(zipOf(t, folder{"index.xlsx": "x"})).is(t, "400 nothing_to_"+route[1:])
		send(zipOf(t, folder{"drawings/site-" + seal.Hash([]byte("x")) + ".geojson": "x"})).is(t, "400 nothing_to_"+route[1:])
		send(zipOf(t, many)).is(t, "413 zip_too_large upload.zip")
		send(bomb.String()).is(t, "413 zip_too_large upload.zip")
		send(small, func(r *http.Request) { r.ContentLength = maxUpload + 1 }).is(t, "413 upload_too_large")
		send("--b\r\nContent-Disposition: form-data; filename=a.txt\r\n\r\nhalf", header("Content-Type", "multipart/form-data; boundary=b")).is(t, "400 upload_cut")
		f.post(t, route, loose, asAdmin).is(t, "413 upload_too_large")
	}
	f.send(t, "POST "+api+"/verify", strings.ReplaceAll(small, "b.txt", "a.txt"), asAuditor).is(t, "400 twice a.txt")
	Equal(t, "what is left on the disk", len(Must(filepath.Glob(filepath.Join(string(f.Archive.Data), ".upload*")))), 0)

	f.uploads <- struct{}{}
	f.uploads <- struct{}{}
	f.send(t, "POST "+api+"/verify", small, asAuditor).is(t, "429 uploads")
}

func TestImporting(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	track := func(seed uint64) string { return string(rig.Exam{Seed: seed}.Stream()) }
	files := folder{
		stemOfFirst + "90 (1).TXT": "\uFEFF" + track(1),
		"old.zip":                  zipOf(t, folder{"一月/" + stemOfFirst + "80.txt": track(2), "readme.doc": "x"}),
		"track.txt":                track(3),
		stemOfFirst + "70.txt":     "no sentence",
	}
	outcomes := func() (all []string) {
		for _, file := range decode[struct{ Files []importedFile }](t, f.post(t, "/import", files, asAdmin, header("Accept-Language", "zh")).is(t, "200")).Files {
			all = append(all, strings.TrimSpace(fmt.Sprintf("%s %.6s", file.Outcome, file.Problem)))
		}
		return all
	}
	Equal(t, "outcomes", outcomes(), []string{"failed 无法从文件中", "imported", "imported", "failed 文件名应为“"})
	Equal(t, "again", outcomes()[1:3], []string{"already_there", "already_there"})
	Contains(t, f.get(t, api+"/audit?action=import", asAuditor).is(t, "200"), `"actor":"admin"`, `"address":"192.0.2.1"`)

	f.examIn(t, exam.Recording)
	f.post(t, "/import", files, asAdmin).is(t, "409 import_while_recording")
	f.send(t, "POST "+api+"/verify", "", asAuditor, func(r *http.Request) { r.ContentLength = maxUploadInExam + 1 }).is(t, "413 upload_in_exam")
}
