package fleet_test

import (
	"go/build"
	"slices"
	"testing"

	. "examtrack/internal/testkit"
)

func TestTheTwoEndsNeverImportEachOther(t *testing.T) {
	for end, other := range map[string]string{"uplink": "centre", "centre": "uplink"} {
		t.Run(end, func(t *testing.T) {
			imports := Must(build.ImportDir(end, 0)).Imports
			Equal(t, "imports the protocol", slices.Contains(imports, "examtrack/internal/fleet"), true)
			Equal(t, "imports "+other, slices.Contains(imports, "examtrack/internal/fleet/"+other), false)
		})
	}
}
