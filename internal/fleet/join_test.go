package fleet_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

// releasedJoin is what the first release's "vehicle add" printed, with madeUp for its secret.
const releasedJoin = "testdata/released-join.json"

func saved(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "join.json")
	OK(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestAReleasedJoinFileIsReadAndWrittenAlike(t *testing.T) {
	join := Must(fleet.ReadJoin(releasedJoin, "01"))
	Equal(t, "vehicle, URL and secret", []string{join.Vehicle, join.URL, string(join.Secret)}, []string{"01", "nats://127.0.0.1:4222", string(madeUp)})
	Equal(t, "written again", append(Must(json.MarshalIndent(join, "", "  ")), '\n'), Must(os.ReadFile(releasedJoin)))
}

func TestAJoinFileIsReadAsPeopleSaveIt(t *testing.T) {
	want := Must(fleet.ReadJoin(releasedJoin, "01"))
	want.Vehicle = "京A01"
	text := strings.NewReplacer(`"01"`, `"京A01"`, "\n", "\r\n").Replace(string(Must(os.ReadFile(releasedJoin))))
	for name, file := range map[string]string{
		"with Windows line ends":   text,
		"by Notepad, with a BOM":   "\uFEFF" + text,
		"by PowerShell, as UTF-16": Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)),
		"as GBK":                   Must(simplifiedchinese.GBK.NewEncoder().String(text)),
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "join", Must(fleet.ReadJoin(saved(t, file), "京A01")), want) })
	}
}

func TestAWrongJoinFileIsRefusedWithItsCause(t *testing.T) {
	edited := func(edit func(*fleet.Join)) string {
		join := Must(fleet.ReadJoin(releasedJoin, "01"))
		edit(&join)
		return string(Must(json.Marshal(join)))
	}
	for _, c := range []struct{ name, file, want string }{
		{"empty", "", "is not a join file"},
		{"cut short", edited(func(*fleet.Join) {})[:100], "is not a join file"},
		{"no vehicle", edited(func(j *fleet.Join) { j.Vehicle = "" }), "is not a join file"},
		{"no secret", edited(func(j *fleet.Join) { j.Secret = "" }), "is not a join file"},
		{"no certificate", edited(func(j *fleet.Join) { j.Certificate = "" }), "is not a join file"},
		{"another car's", edited(func(j *fleet.Join) { j.Vehicle = "02" }), "is for vehicle 02, and this is vehicle 01"},
		{"no scheme", edited(func(j *fleet.Join) { j.URL = "127.0.0.1:4222" }), "write nats://HOST:PORT"},
		{"a certificate that is not PEM", edited(func(j *fleet.Join) { j.Certificate = "pasted wrongly" }), "not in PEM"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := saved(t, c.file)
			_, err := fleet.ReadJoin(path, "01")
			Contains(t, fmt.Sprint(err), path, c.want)
		})
	}
	t.Run("missing", func(t *testing.T) {
		_, err := fleet.ReadJoin(filepath.Join(t.TempDir(), "join.json"), "01")
		Equal(t, "it is reported as missing", errors.Is(err, fs.ErrNotExist), true)
	})
}

func TestURLsAreNATSAddressesWithCommasBetweenThem(t *testing.T) {
	for _, c := range []struct {
		name, text string
		hosts      []string // nil if it is refused
	}{
		{"one", "nats://centre.example:4222", []string{"centre.example"}},
		{"several, with spaces", "nats://a.example:4222, tls://b.example:4222", []string{"a.example", "b.example"}},
		{"no port", "nats://centre.example", []string{"centre.example"}},
		{"IPv6", "nats://[::1]:4222", []string{"::1"}},
		{"empty", "", nil},
		{"no scheme", "centre.example:4222", nil},
		{"the pages' address", "http://centre.example:8080", nil},
		{"no host", "nats://:4222", nil},
		{"a port that is no number", "nats://centre.example:port", nil},
		{"a comma at the end", "nats://centre.example:4222,", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			hosts, err := fleet.ParseURLs(c.text)
			Equal(t, "hosts", hosts, c.hosts)
			Equal(t, "refused", err != nil, c.hosts == nil)
		})
	}
}
