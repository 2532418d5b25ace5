package logging_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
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

type lines struct {
	sync.Mutex
	all []string
}

func (l *lines) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	l.all = append(l.all, string(p))
	return len(p), nil
}

func TestRepeatedErrorsAreCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out lines
		logger := logging.New(&out)
		for range 500 {
			logger.Error("failed", "port", "a")
		}
		logger.Error("failed", "port", "b")
		time.Sleep(3 * time.Minute)
		out.Lock()
		defer out.Unlock()
		Equal(t, "lines", len(out.all), 3)
		Contains(t, out.all[2], "port=a repeated=499")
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
