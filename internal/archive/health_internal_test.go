package archive

import (
	"testing"

	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

// This test is inside the package, because it cannot fill a real disk.
func TestLowSpaceWarnsAndNoSpaceAlarms(t *testing.T) {
	for _, c := range []struct {
		name string
		free uint64
		want recorder.Notices
	}{
		{"enough", 500 << 20, recorder.Notices{}},
		{"under 500 MB", 500<<20 - 1, recorder.Notices{Warnings: []recorder.Notice{{Kind: "disk_low", Message: "the disk is nearly full: 499 MB are left"}}}},
		{"10 MB", 10 << 20, recorder.Notices{Warnings: []recorder.Notice{{Kind: "disk_low", Message: "the disk is nearly full: 10 MB are left"}}}},
		{"under 10 MB", 10<<20 - 1, recorder.Notices{Alarms: []recorder.Notice{{Kind: "disk_full", Message: "the disk is full: 9 MB are left"}}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := Archive{alarms: alarm.Open("")}
			var got recorder.Notices
			space := datadir.Space{FreeBytes: c.free, TotalBytes: 1 << 30}
			a.disk.Store(&diskState{space: space})
			Equal(t, "space", a.Health(&got), space)
			Equal(t, "notices", got, c.want)
		})
	}
}
