package uplink

import (
	"testing"
	"time"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestPiecesGrowOnAFreeLinkAndShrinkBehindAQueue(t *testing.T) {
	for name, c := range map[string]struct {
		size   int
		queued time.Duration
		want   int
	}{
		"no queue":       {2000, 0, 2500},
		"a short one":    {2000, 500 * time.Millisecond, 2000},
		"a long one":     {3000, time.Second, 2000},
		"at the largest": {fleet.ChunkSize, 0, fleet.ChunkSize},
		"at the least":   {leastPiece, time.Minute, leastPiece},
	} {
		Equal(t, name, nextSize(c.size, c.queued), c.want)
	}
}
