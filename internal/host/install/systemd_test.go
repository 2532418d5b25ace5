//go:build !windows

package install

import (
	"strings"
	"testing"

	. "examtrack/internal/testkit"
)

// Install, Uninstall and Status are not called here, because they would reach this machine's own systemd.

func TestTheUnitsAgreeWithTheProgram(t *testing.T) {
	for rule, c := range map[string]struct{ text, line string }{
		"a package's unit runs the packaged program": {unit, "ExecStart=" + packagedBinary + " serve --config " + SettingsPath()},
		"any other runs the copy":                    {unitForCopy(), "ExecStart=" + copiedBinary + " serve --config " + SettingsPath()},
		"it runs as the user that Install adds":      {unit, "User=" + name},
		"it may open serial ports":                   {unit, "SupplementaryGroups=dialout"},
		"it may write to the standard data folder":   {unit, "StateDirectory=" + strings.TrimPrefix(standardData, "/var/lib/")},
		"the settings name that folder":              {defaultSettings(), `data = "` + standardData + `"`},
		"it waits for Ready":                         {unit, "Type=notify"},
		"it has a watchdog":                          {unit, "WatchdogSec=15"},
		"it always restarts":                         {unit, "Restart=always"},
		"it never gives up":                          {unit, "StartLimitIntervalSec=0"},
		"the kiosk opens its page on loopback":       {kioskUnit, "Environment=URL=http://127.0.0.1:8080/kiosk"},
	} {
		t.Run(rule, func(t *testing.T) { Contains(t, c.text, "\n"+c.line+"\n") })
	}
}

func TestADataFolderReachesSystemdAsItWasWritten(t *testing.T) {
	for kind, c := range map[string]struct{ path, want string }{
		"plain":               {"/mnt/exams", `"/mnt/exams"`},
		"Chinese, a space":    {"/mnt/考试 数据", `"/mnt/考试 数据"`},
		"a per cent sign":     {"/mnt/100%h", `"/mnt/100%%h"`},
		"a quote, a new line": {"/mnt/a\"\nb", `"/mnt/a\"\nb"`},
	} {
		t.Run(kind, func(t *testing.T) {
			Equal(t, "drop-in", dropInFor(c.path), "[Unit]\nRequiresMountsFor="+c.want+"\n[Service]\nReadWritePaths="+c.want+"\n")
		})
	}
}
