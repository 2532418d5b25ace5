package exam

import "time"

// EventKind names something that happened to a session and that its track alone does not show.
type EventKind string

// The kinds of event.
const (
	EventStart       EventKind = "start"       // Detail says by whom
	EventStop        EventKind = "stop"        // likewise
	EventSourceLost  EventKind = "source_lost" // Detail says why
	EventSourceBack  EventKind = "source_back"
	EventSilentStart EventKind = "silent_start" // no point came for Duration after the start
	EventSilentStop  EventKind = "silent_stop"  // no point came for Duration before the stop
	EventDamage      EventKind = "damage"       // Count lines were damaged
	EventRestart     EventKind = "restart"      // the recorder started again
	EventResume      EventKind = "resume"       // and went on, Duration after the last point
	EventCutShort    EventKind = "cut_short"    // it came back too late to go on
	EventTimeLimit   EventKind = "time_limit"   // nobody stopped the session within Duration
	EventClock       EventKind = "clock"        // the computer's clock was Count seconds ahead
	EventOverflow    EventKind = "overflow"     // Count points found no room while the disk failed

	EventTimeLeap     EventKind = "time_leap"     // the stamp of the point whose Index is Count leapt, though it came Duration after the one before
	EventUnread       EventKind = "unread"        // Count lines had a right checksum, but a layout or code that is not known
	EventLostAtStart  EventKind = "lost_at_start" // unusable lines for Count epochs came before the first point, which is At
	EventLostAtEnd    EventKind = "lost_at_end"   // or after the last
	EventSecondSender EventKind = "second_sender" // another device sent to the UDP port; Detail names it
	EventAssumedOrder EventKind = "assumed_order" // nothing showed which epoch the sentences with no time belong to

	EventLateStart EventKind = "late_start" // the start was asked for Duration after At; Detail says by whom
	EventMove      EventKind = "move"       // see [Moved]
)

// Event is one such happening.
type Event struct {
	Kind     EventKind     `json:"kind"`
	At       time.Time     `json:"at"` // zero while satellite time is unknown
	Duration time.Duration `json:"duration_ns"`
	Count    int           `json:"count"`
	Detail   string        `json:"detail"`
}
