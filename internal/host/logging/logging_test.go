package logging_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/host/logging"
	. "examtrack/internal/testkit"
)

func TestIDsAreMaskedWhereverTheyStand(t *testing.T) {
	var out strings.Builder
	logging.New(&out).Info("saw "+First.CandidateID, "error", errors.New("open exports/.E12345678-001-皖A1-90.txt.part: full"))
	Contains(t, out.String(), "saw 9999**********0016", "E1*****78-001-皖A1-90.txt")
}

func TestRepeatedErrorsAreCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out Buffer
		logger := logging.New(&out)
		for range 500 {
			logger.Error("failed", "port", "a")
		}
		logger.Error("failed", "port", "b")
		time.Sleep(3 * time.Minute)
		lines := slices.Collect(strings.Lines(out.String()))
		Equal(t, "lines", len(lines), 3)
		Contains(t, lines[2], "port=a repeated=499")
	})
}

func TestALogFileStaysBounded(t *testing.T) {
	dir := t.TempDir()
	log := &logging.File{Path: filepath.Join(dir, "log")}
	for range 30 {
		Must(log.Write(make([]byte, 1<<20)))
	}
	var total int64
	for _, entry := range Must(os.ReadDir(dir)) {
		total += Must(entry.Info()).Size()
	}
	Equal(t, "size", total, 10<<20)
}
