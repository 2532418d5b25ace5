package exam_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestALateStartIsAuditedWhenItWasAskedFor(t *testing.T) {
	id, late := uuid.New(), 28800*time.Millisecond
	entry, _ := exam.Event{Kind: exam.EventLateStart, At: Start, Duration: late, Detail: "li"}.Audit(id)
	Equal(t, "entry", entry, exam.AuditEntry{At: Start.Add(late), Actor: "li", Action: "late_start", Session: id.String(), Detail: "29 s"})
}
