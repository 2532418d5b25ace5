package logging_test

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/host/logging"
	. "examtrack/internal/testkit"
)

func TestAStuckLogHoldsNobodyUpAndSaysHowMuchItMissed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unread, stuck := io.Pipe()
		defer stuck.Close()
		logger := logging.NeverWait(logging.New(stuck)).With("car", "01")
		logger.Info("line")
		synctest.Wait() // that line is now being written
		for range 1200 {
			logger.Info("line")
		}
		logging.Flush(logger, time.Second)

		written := &Buffer{}
		go func() { _, _ = io.Copy(written, unread) }()
		logging.Flush(logger, time.Second)
		synctest.Wait()
		Equal(t, "lines", strings.Count(written.String(), "msg=line car=01"), 1001)
		Contains(t, written.String(), "lines are missing here", "count=200")
	})
}
