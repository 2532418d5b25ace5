package recorder

import (
	"errors"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	// silentAfter shows a loss within a second. A slow receiver is given one and a half times its usual step.
	silentAfter = 700 * time.Millisecond
	// slowestStep is the longest that still counts as a rate, and not as silence.
	slowestStep = 10 * time.Second
	// slowestBytes lets a receiver that talks once a second count as talking.
	slowestBytes = 1500 * time.Millisecond
	// slowDisk is how long a point may wait before that is an alarm.
	slowDisk = time.Second
	// badChecksumLead is more than noise on the line would give.
	badChecksumLead = 5
	damageMemory    = 5 * time.Second
	// stuckAfter is how long the loop may miss its tick and still count as alive.
	stuckAfter = 5 * time.Second
)

// Status is the recorder at one moment.
type Status struct {
	Vehicle  string         `json:"vehicle"`
	Origin   exam.Origin    `json:"origin"`
	Time     time.Time      `json:"time"` // as [Recorder.Now] tells it
	Receiver ReceiverStatus `json:"receiver"`
	Storage  StorageStatus  `json:"storage"`
	Session  *exam.Session  `json:"session"`
	Notices

	// UnrecordedSince is when the car moved off, if it has driven since the last exam and none is running. It suits [Opening.Since].
	UnrecordedSince *time.Time `json:"unrecorded_since"`
	// HeldSince is the earliest moment that the recorder still holds. It is nil until there has been a fix.
	HeldSince *time.Time `json:"held_since"`
	// LastSession is the one that ended last since the recorder started, or nil. Only its drive can be started again.
	LastSession *uuid.UUID `json:"last_session"`
	// Cancelled is set while the last session is a cancelled one, and all of it is still held.
	Cancelled *CancelledDrive `json:"cancelled"`
}

// CancelledDrive says from when a candidate can start again, so as to keep the drive of their cancelled session.
type CancelledDrive struct {
	Session     uuid.UUID `json:"session"`
	CandidateID string    `json:"candidate_id"`
	StartedAt   time.Time `json:"started_at"`
	Since       time.Time `json:"since"` // StartedAt, or when the car moved off if that was shortly before
}

// ReceiverStatus describes the source and what it sends.
type ReceiverStatus struct {
	Source       string         `json:"source"`
	Connected    bool           `json:"connected"` // the source is open
	Receiving    bool           `json:"receiving"` // points arrive
	Error        string         `json:"error"`     // why it is not open
	RateHz       float64        `json:"rate_hz"`   // by satellite time
	Point        *nmea.Solution `json:"point"`     // the newest, while points arrive
	Sky          []Satellite    `json:"sky"`
	Bytes        int64          `json:"bytes"` // these five count from the recorder's start
	Epochs       int64          `json:"epochs"`
	DamagedLines int64          `json:"damaged_lines"`
	UnreadLines  int64          `json:"unread_lines"` // with a right checksum, and a layout or code that is not known
	KSXTLines    int64          `json:"ksxt_lines"`
}

// StorageStatus describes what waits in memory for the disk.
type StorageStatus struct {
	WaitingPoints int     `json:"waiting_points"`
	WaitingS      float64 `json:"waiting_s"`
	Full          bool    `json:"full"` // no more can wait
	Error         string  `json:"error"`
}

// Status returns the present state. It never waits for the disk or the receiver.
func (r *Recorder) Status() Status {
	s := Status{
		Vehicle: r.config.Vehicle, Origin: r.config.Origin, Time: r.Now().Truncate(time.Millisecond),
		Storage: r.backlog.status(), Notices: NoNotices(),
	}
	switch st := s.Storage; {
	case st.Full:
		s.Alarm("storage_overflow", "the disk has failed for longer than memory can hold, and points are being lost")
	case st.Error != "":
		s.Alarm("storage_failing", "%d points wait in memory: %s", st.WaitingPoints, st.Error)
	case st.WaitingS > slowDisk.Seconds():
		s.Alarm("storage_failing", "%d points wait in memory: the disk is slow or locked", st.WaitingPoints)
	}
	r.monitor.update(func() { r.monitor.describe(&s) })
	if r.config.CheckSource != nil {
		r.config.CheckSource(&s.Notices)
	}
	return s
}

// Alive reports whether the recording loop is turning.
func (r *Recorder) Alive() (alive bool) {
	r.monitor.update(func() { alive = time.Since(r.monitor.beatAt) < stuckAfter })
	return alive
}

// pace is that of the last few seconds. When a receiver slows down so far that it seems
// silent between its points, the median would lag, and the status would flicker until it had
// caught up. So one step at about 1 Hz, or two slower ones, set the pace at once.
func (m *monitor) pace() exam.Pace {
	isSlow := func(step time.Duration) bool { return step > silentAfter && step <= slowestStep }
	if n := len(m.steps); n >= 2 && isSlow(m.steps[n-1]) && (m.steps[n-1] <= slowestBytes || isSlow(m.steps[n-2])) {
		return exam.PaceOf(m.steps[n-1:])
	}
	return exam.PaceOf(m.steps)
}

func (m *monitor) receiving() bool {
	patience := max(silentAfter, min(m.pace().Median, slowestStep)*3/2)
	return m.connected && time.Since(m.latestAt) < patience
}

// talksWithoutPoints reports whether bytes have kept coming for a while after the last point.
func (m *monitor) talksWithoutPoints() bool {
	return time.Since(m.heardAt) < slowestBytes && m.heardAt.Sub(m.heardSince) > silentAfter && m.heardAt.Sub(m.latestAt) > silentAfter
}

func (m *monitor) describe(s *Status) {
	pace := m.pace()
	s.Session = m.session
	m.unclaimed.describe(s)
	s.Receiver = ReceiverStatus{
		Source:    m.config.Source.String(),
		Connected: m.connected,
		Receiving: m.receiving(),
		Sky:       m.sky.inView(),
		Bytes:     m.bytes, Epochs: m.epochs, DamagedLines: m.damaged, UnreadLines: m.unread, KSXTLines: m.ksxtLines,
	}
	if m.badChecksumLead >= badChecksumLead {
		s.Alarm("wrong_checksums", "most lines have a wrong checksum; if this equipment never sends a right one, use --checksum lenient")
	} else if time.Since(m.damagedAt) < damageMemory {
		s.Warn(string(exam.DamagedLines), "some lines arrive damaged")
	}
	unreadLately := time.Since(m.unreadAt) < damageMemory
	if unreadLately {
		s.Warn(string(exam.UnreadLines), "some lines arrive whole, but cannot be read in full: %v", m.lastUnread)
	}
	switch {
	case m.failure != nil:
		kind := "receiver_lost"
		if known, ok := errors.AsType[*exam.Error](m.failure); ok {
			kind = known.Reason
		}
		s.Receiver.Error = m.failure.Error()
		s.Alarm(kind, "%s", s.Receiver.Error)
	case s.Receiver.Receiving:
		latest := m.latest.Solution
		s.Receiver.RateHz, s.Receiver.Point = pace.RateHz, &latest
		m.judge(s, pace)
	case m.talksWithoutPoints() && unreadLately:
		s.Alarm("no_readable_points", "lines arrive whole, but in a form that cannot be read: %v", m.lastUnread)
	case m.talksWithoutPoints():
		s.Alarm("no_points", "bytes arrive but give no position: check the baud rate, the checksums and the receiver's output")
	default:
		s.Alarm("receiver_silent", "the receiver sends nothing")
	}
}

func (m *monitor) judge(s *Status, pace exam.Pace) {
	if pace.Median > 0 && pace.Low() {
		s.Warn(string(exam.LowRate), "the rate is %g Hz, and the exam rule asks for 5 Hz or more", pace.RateHz)
	}
	if !m.latest.HasFix() {
		s.Warn(string(exam.NoFix), "the receiver has no position")
		return
	}
	if m.latest.Quality != nmea.RTKFixed {
		s.Warn(string(exam.NotRTKFixed), "the position is not RTK fixed")
	}
	if !m.latest.Heading.Valid {
		s.Warn(string(exam.NoHeading), "the receiver has no heading")
	}
	if belief, ok := m.vote.Recent(); ok && belief.Firm {
		satellite := belief.At(time.Since(m.began))
		if ahead, off := computerAhead(m.config.Clock(), satellite); off {
			s.Warn(string(exam.ClockMismatch), "the computer's clock is %+.0f s from satellite time, which is %s", ahead.Seconds(), satellite.Format(time.RFC3339))
		}
	}
}
