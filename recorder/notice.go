package recorder

import "fmt"

// Notice is an alarm or a warning. Kind is a stable name for programs and translations.
type Notice struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

// Notices are what stands in the way of a good track.
type Notices struct {
	Alarms   []Notice `json:"alarms"`   // points are being lost, or are at risk
	Warnings []Notice `json:"warnings"` // the track will have findings, or trouble is near
}

// NoNotices returns lists that are empty, and not null, in JSON.
func NoNotices() Notices { return Notices{Alarms: []Notice{}, Warnings: []Notice{}} }

// Alarm adds an alarm.
func (n *Notices) Alarm(kind, format string, args ...any) {
	n.Alarms = append(n.Alarms, Notice{kind, fmt.Sprintf(format, args...)})
}

// Warn adds a warning.
func (n *Notices) Warn(kind, format string, args ...any) {
	n.Warnings = append(n.Warnings, Notice{kind, fmt.Sprintf(format, args...)})
}
