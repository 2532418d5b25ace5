package centre

import (
	"database/sql"
	"os"
	"slices"
	"testing"

	"examtrack/internal/archive"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/recorder"
)

func (c *testCentre) stalled() bool {
	return slices.ContainsFunc(c.Status().Alarms, func(n recorder.Notice) bool { return n.Kind == "inbox_failing" })
}

func TestAChunkWaitsWithAnAlarmWhileTheDiskFails(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.join("01", newSigner(t))
	OK(t, os.WriteFile(c.archive.Data.Refused(), nil, 0o600)) // a file where a folder is needed
	chunk := onlyChunk([]byte("no parcel"))
	car.enqueue(car.Secret, chunk)
	Eventually(t, "the alarm is raised", c.stalled)

	OK(t, os.Remove(c.archive.Data.Refused()))
	Contains(t, car.receipt(chunk.Parcel).Problem, "it cannot be read")
	Eventually(t, "the alarm has ended", func() bool { return !c.stalled() })
}

func TestABusyDatabaseIsNoReasonToRefuseAnExam(t *testing.T) {
	Slow(t)
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	car := c.join("01", a.Key.Signer())
	chunk := onlyChunk(packed(t, a, rig.Settled(t, a, rig.Exam{}), true))
	outsider := Must(sql.Open("sqlite", c.archive.Data.Database()+"?_txlock=immediate"))
	defer outsider.Close()
	writing := Must(outsider.BeginTx(t.Context(), nil))

	car.enqueue(car.Secret, chunk)
	Eventually(t, "the alarm is raised", c.stalled)
	OK(t, writing.Rollback())
	Equal(t, "receipt", car.receipt(chunk.Parcel), fleet.Receipt{})
	_, err := os.Stat(c.archive.Data.Refused())
	Equal(t, "nothing was kept aside", os.IsNotExist(err), true)
}
