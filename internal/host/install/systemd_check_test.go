//go:build !windows

package install

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	. "examtrack/internal/testkit"
)

func TestAPlanThatTheUnitForbidsIsRefusedWithItsCause(t *testing.T) {
	root := t.TempDir()
	at := func(path string) string { return filepath.Join(root, path) }
	for dir, mode := range map[string]os.FileMode{"..": 0o755, ".": 0o755, "home": 0o755, "etc": 0o755, "closed": 0o700, "empty": 0o755, "busy": 0o755, "begun": 0o750} {
		OK(t, errors.Join(os.MkdirAll(at(dir), 0o700), os.Chmod(at(dir), mode)))
	}
	for file, mode := range map[string]os.FileMode{"etc/open.join": 0o644, "etc/private.join": 0o600, "home/car.join": 0o644, "busy/photo.jpg": 0o644, "begun/examtrack.db": 0o600} {
		OK(t, errors.Join(os.WriteFile(at(file), nil, 0o600), os.Chmod(at(file), mode)))
	}
	OK(t, os.Symlink(at("home"), at("link")))
	stranger, owner := account{uid: "4242"}, account{uid: strconv.Itoa(os.Getuid())}
	joining := func(file string) Plan { return Plan{Data: at("new"), Reads: map[string]string{"join": at(file)}} }

	for name, c := range map[string]struct {
		plan    Plan
		systemd int
		user    account
		want    string // empty if it passes
	}{
		"a new folder":                    {Plan{Data: at("new/data")}, 252, stranger, ""},
		"an empty mount point":            {Plan{Data: at("empty")}, 252, stranger, ""},
		"a folder that root has begun":    {Plan{Data: at("begun"), Reads: map[string]string{"join": at("begun/examtrack.db")}}, 252, stranger, ""},
		"a folder of other things":        {Plan{Data: at("busy")}, 252, stranger, "holds other things"},
		"a file for a folder":             {Plan{Data: at("etc/open.join")}, 252, stranger, "not a directory"},
		"data in a home folder":           {Plan{Data: at("home/li/data")}, 252, stranger, "data: the service cannot see"},
		"data behind a link to one":       {Plan{Data: at("link/data")}, 252, stranger, "data: the service cannot see"},
		"data behind a closed folder":     {Plan{Data: at("closed/data")}, 252, stranger, "may not enter"},
		"a join file that all can read":   {joining("etc/open.join"), 252, stranger, ""},
		"a join file in a home folder":    {joining("home/car.join"), 252, stranger, "use a place such as /etc/examtrack/car.join"},
		"a private join file":             {joining("etc/private.join"), 252, stranger, "run: chown examtrack"},
		"one before the user exists":      {joining("etc/private.join"), 252, account{}, "install the service without it first"},
		"one that is the user's":          {joining("etc/private.join"), 252, owner, ""},
		"the old template's log file":     {Plan{Data: at("new"), LogFile: "/etc/examtrack/examtrack.log"}, 252, stranger, "log-file: the service may not write"},
		"a log file in the log folder":    {Plan{Data: at("new"), LogFile: logFolder + "/examtrack.log"}, 252, stranger, ""},
		"a log file in the data folder":   {Plan{Data: at("new"), LogFile: at("new/log")}, 252, stranger, ""},
		"the systemd of Ubuntu 18.04":     {Plan{Data: at("new")}, 237, stranger, ""},
		"one without its state directory": {Plan{Data: at("new")}, 234, stranger, "systemd 234 is too old"},
	} {
		t.Run(name, func(t *testing.T) {
			err := c.plan.check(c.systemd, c.user, []string{at("home")})
			if c.want == "" {
				OK(t, err)
			} else {
				Contains(t, fmt.Sprint(err), c.want)
			}
		})
	}
}

func TestTheTemplatesOwnLogFileIsOneThatTheUnitAllows(t *testing.T) {
	Contains(t, defaultSettings(), `# log-file = "`+logFolder+`/`)
	Contains(t, unit, "\nLogsDirectory="+filepath.Base(logFolder)+"\n")
}

func TestTheDropInsFollowThePlan(t *testing.T) {
	Equal(t, "a car on today's systemd", Plan{Data: standardData}.dropIns(packagedBinary, 239), map[string]string{dataDropIn: "", centreDropIn: "", filterDropIn: ""})
	files := Plan{IsCentre: true, Data: "/srv/exams"}.dropIns(copiedBinary, 237)
	Contains(t, files[centreDropIn], "\nExecStart=\nExecStart="+copiedBinary+" centre --config "+SettingsPath()+"\n")
	Contains(t, files[dataDropIn], "/srv/exams")
	Equal(t, "the filter is lifted", files[filterDropIn], "[Service]\nSystemCallFilter=\n")
}

func TestSettingsAreReplacedWholeAndKeepTheirMode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "etc", "examtrack.toml")
	OK(t, writeSettings(path, "first"))
	Equal(t, "the mode of a new file", Must(os.Stat(path)).Mode().Perm(), 0o644)
	OK(t, os.Chmod(path, 0o640))
	reader := Must(os.Open(path))
	defer reader.Close()
	OK(t, writeSettings(path, "second"))
	Equal(t, "what a reader of the old file gets", string(Must(io.ReadAll(reader))), "first")
	Equal(t, "the new file", []any{string(Must(os.ReadFile(path))), Must(os.Stat(path)).Mode().Perm()}, []any{"second", os.FileMode(0o640)})
}
