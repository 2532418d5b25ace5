package storage_test

import (
	"testing"

	. "examtrack/internal/testkit"
)

func TestTheLatestSiteReplacesTheOneBefore(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	for _, geojson := range []string{`{"z": 1}`, `{"a": 2}`} {
		OK(t, db.SetSite(t.Context(), geojson))
		Equal(t, "site", Must(db.Site(t.Context())), geojson)
	}
}
