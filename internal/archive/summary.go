package archive

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/format/trackfile"
	"examtrack/internal/onepass"
	"examtrack/internal/review"
)

// summarise judges, hashes and signs a stopped session, and stores the result.
func (a *Archive) summarise(ctx context.Context, record exam.Record) (exam.Summary, error) {
	s := record.Session
	var rawHash string
	var rawErr error
	var meanwhile sync.WaitGroup
	meanwhile.Go(func() { rawHash, rawErr = hashOf(func(w io.Writer) error { return a.DB.WriteRaw(ctx, w, s.ID) }) })
	track, trackErr := studyTrack(a.DB.Track(ctx, s.ID), record)
	meanwhile.Wait()

	earlier, earlierErr := a.DB.Repeated(ctx, s.ID, track.prints)
	drawings, drawingsErr := a.DB.DrawingsOf(ctx, s.ID)
	if err := errors.Join(trackErr, rawErr, earlierErr, drawingsErr); err != nil {
		return exam.Summary{}, err
	}
	if earlier != nil {
		track.report.Add(exam.Replays(s, *earlier))
	}
	record.Summary = exam.Summary{Report: track.report, TrackSHA256: track.hash, RawSHA256: rawHash, Drawings: drawings}
	summary := a.Key.SignStop(record)
	if err := a.DB.Summarise(ctx, s.ID, summary, track.prints); err != nil {
		return summary, err
	}
	// This only spares noteFigures a pass over the track, and that tries again.
	_ = a.DB.ForReview().NoteFigures(ctx, map[uuid.UUID]review.Figures{s.ID: track.figures})
	return summary, nil
}

// trackFacts are all that a stop needs of the points.
type trackFacts struct {
	report  exam.Report
	hash    string // of the track file
	prints  []int64
	figures review.Figures
}

// studyTrack reads the points once for all its facts, because reading them is most of what a stop costs.
func studyTrack(track exam.Track, record exam.Record) (facts trackFacts, err error) {
	err = onepass.Share(track,
		func(t exam.Track) (err error) {
			facts.report, err = record.Session.Judge(t, record.Events)
			return err
		},
		func(t exam.Track) (err error) {
			facts.hash, err = hashOf(func(w io.Writer) error { return trackfile.Text.Write(w, t, "") })
			return err
		},
		func(t exam.Track) (err error) {
			facts.prints, err = t.Fingerprints()
			return err
		},
		func(t exam.Track) (err error) {
			facts.figures, err = review.FiguresOf(record.Session.Redated(t, record.Events), record.Marks)
			return err
		})
	return facts, err
}
