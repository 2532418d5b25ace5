package migrations_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/migrations"
)

// released holds the SHA-256 of each script. Databases in the field have already
// run them, so a change of schema needs a new script, and a new line here.
var released = []string{
	"f41c299aeb0ef08a429a0dbe79278373d4e412ffbce922dfe76294f86f784918", // 001_schema.sql
	"d3f5758bb30855def03d8b65552e8741d99352349232e1f2093e03bf5e9dbea9", // 002_holdings.sql
	"5377e55ae73b576555a834e3b842cf9566a119ac240165fca84f9c4739793783", // 003_mending.sql
	"9e8654f4ea72e61ca32df4703111fafdad87bc798f78161725807aac1183f7f6", // 004_elsewhere.sql
	"5e9ea200e76815f7e89cd0bd5e48bf26770c1c7a02038acdaa34c0883cfe8523", // 005_drawings.sql
	"7965c11423a7332cba46030af9f66294ec54fe5ee54f9f26fde0df5477bdf7a7", // 006_review.sql
}

func TestAReleasedScriptNeverChanges(t *testing.T) {
	var hashes []string
	for _, script := range migrations.All() {
		hashes = append(hashes, fmt.Sprintf("%x", sha256.Sum256([]byte(script))))
	}
	Equal(t, "hashes", hashes, released)
}
