package recorder

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

// diskPatience is how long a start or stop waits for the disk before it says so.
const diskPatience = 3 * time.Second

// Start begins a session: every epoch that begins after it returns belongs to it.
// If that candidate's session is running already, it returns that one, and created is false.
// An empty vehicle means the recorder's own. The actor is who asks, for the audit log.
func (r *Recorder) Start(ctx context.Context, candidate exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error) {
	return r.StartWith(ctx, Opening{Candidate: candidate, Vehicle: vehicle, Actor: actor})
}

// Opening says how a session starts. Only Candidate is required.
type Opening struct {
	Candidate exam.Candidate
	Vehicle   string // default: the recorder's own
	Actor     string // who asks, for the audit log

	// Since starts the session in the past, by satellite time. The track then begins with the
	// first point at or after it, and is what a start at that moment would have given.
	Since time.Time
	// Marks were noted since then, as for a cancelled session of the same drive. They keep their times. Without Since they are ignored.
	Marks []exam.Mark
}

// StartWith is [Recorder.Start] with more to say. It fails with [exam.Invalid] if Since is not in the last
// 30 minutes, is before the recorder's first point, or is before the stop of a session that has not been released.
// It refuses a mark as [Recorder.Mark] does.
func (r *Recorder) StartWith(ctx context.Context, o Opening) (s exam.Session, created bool, err error) {
	s = exam.Session{ID: uuid.New(), Origin: r.config.Origin}
	if s.Candidate, err = o.Candidate.Tidy(); err != nil {
		return exam.Session{}, false, err
	}
	if s.Vehicle, err = exam.TidyVehicle(cmp.Or(o.Vehicle, r.config.Vehicle)); err != nil {
		return exam.Session{}, false, err
	}
	// A caller that goes away must not leave a session on disk that nothing records into.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), diskPatience)
	defer cancel()
	r.control.Lock()
	defer r.control.Unlock()

	if running := r.monitor.running(); running != nil {
		if running.CandidateID != s.CandidateID || running.Serial != s.Serial {
			return exam.Session{}, false, exam.Errorf(exam.Conflict, "already_recording", "another candidate's session is running; stop it first")
		}
		return *running, false, nil
	}
	if err := r.backlog.wait(ctx); err != nil {
		return exam.Session{}, false, err
	}
	if !o.Since.IsZero() {
		return r.startInPast(ctx, s, o)
	}
	s.StartedAt = r.Now()
	if s, err = r.config.Store.Create(context.WithoutCancel(ctx), s); err != nil {
		return s, false, err
	}
	return s, true, r.do(func() { r.loop.begin(s, o.Actor) })
}

// Move gives the session with that ID to another candidate, if it is running, and reports whether it is.
// Given its own candidate, it changes only the attempt's number.
// If the disk fails, it is still moved now: the error says that this waits in memory.
func (r *Recorder) Move(ctx context.Context, id uuid.UUID, to exam.Candidate, attempt int, actor string) (running bool, err error) {
	if to, err = to.Tidy(); err != nil {
		return false, err
	}
	r.control.Lock()
	err = r.do(func() {
		running = r.loop.move(id, to, attempt, actor)
		r.loop.submit()
	})
	r.control.Unlock()
	if err != nil || !running {
		return false, err
	}
	ctx, cancel := context.WithTimeout(ctx, diskPatience)
	defer cancel()
	return true, r.backlog.wait(ctx)
}

// Release lets a start in the past take the points of a finished session, because that has been cancelled.
func (r *Recorder) Release(s exam.Session) {
	r.monitor.update(func() { r.monitor.unclaimed.release(s) })
}

// Stop ends the session with that ID, if it is running, and returns once all of
// it is on disk. If the disk fails, the session still ends now: the error says
// that it waits in memory. The score may be nil.
func (r *Recorder) Stop(ctx context.Context, id uuid.UUID, score *int, actor string) error {
	if score != nil {
		if err := exam.CheckScore(*score); err != nil {
			return err
		}
	}
	if err := r.endSession(id, score, actor); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, diskPatience)
	defer cancel()
	if running := r.monitor.running(); running != nil && running.ID != id {
		return nil // what waits for the disk is another session's
	}
	return r.backlog.wait(ctx)
}

func (r *Recorder) endSession(id uuid.UUID, score *int, actor string) error {
	r.control.Lock()
	defer r.control.Unlock()
	var midEpoch bool
	if err := r.do(func() { midEpoch = r.loop.admitNoMore(id) }); err != nil {
		return err
	}
	if midEpoch {
		time.Sleep(longestBurst) // the last epoch's heading, or its KSXT, may be on the wire
	}
	return r.do(func() { r.loop.stop(id, score, actor) })
}

// Now returns satellite time, or the computer's until there has been a fix. A few stray stamps do not move it.
func (r *Recorder) Now() time.Time { return r.monitor.now() }

// SatelliteTime returns the time only while it is sure: fixes arrive, the receiver
// itself gives their date, and more than a few of them agree.
func (r *Recorder) SatelliteTime() (now time.Time, sure bool) {
	m := r.monitor
	m.update(func() {
		belief, ok := m.vote.Recent()
		now, sure = belief.At(time.Since(m.began)), ok && belief.Dated && belief.Firm && m.receiving() && m.latest.HasFix()
	})
	return now, sure
}
