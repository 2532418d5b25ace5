package web

import (
	"bufio"
	"cmp"
	"encoding/json"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/measure"
)

// maxMeasuring at once bound the memory, since each holds a whole track.
const maxMeasuring = 2

// measured is an exam that is about to be measured.
type measured struct {
	scene measure.Scene
	basis archive.Basis
	track exam.Track
	marks []exam.Mark
}

// measuring waits for its turn, and refuses an exam that no longer matches its seal.
func (s *server) measuring(answer func(*gin.Context, measured) error) func(*gin.Context) error {
	return func(c *gin.Context) error {
		ctx := c.Request.Context()
		select {
		case s.measures <- struct{}{}:
			defer func() { <-s.measures }()
		case <-ctx.Done():
			return ctx.Err()
		}
		session, err := s.checked(c, archive.ThePoints)
		if err := cmp.Or(err, session.refuseIfBad()); err != nil {
			return err
		}
		scene, basis, sceneErr := s.Archive.SceneOf(ctx, session.Session)
		events, eventsErr := s.db.Events(ctx, session.ID)
		marks, marksErr := s.db.Marks(ctx, session.ID)
		if err := cmp.Or(sceneErr, eventsErr, marksErr); err != nil {
			return err
		}
		return answer(c, measured{scene, basis, session.Redated(s.db.Track(ctx, session.ID), events), marks})
	}
}

func getMeasures(c *gin.Context, m measured) error {
	measures, err := m.scene.Measure(m.track, m.marks)
	return reply(c, struct {
		archive.Basis
		measure.Measures
	}{m.basis, measures}, err)
}

// getClearances streams rows, which for an hour's drive are a third of the size of objects.
func getClearances(c *gin.Context, m measured) error {
	out := bufio.NewWriterSize(stream(c, "application/json"), 64<<10)
	out.WriteString(`{"columns":["time_ms","pitch","body","wheel"],` +
		`"part_columns":["line_index","clearance_m","uncertainty_m","verdict","point","spot","from","to","straddled","crossing","between_m"],"rows":[`)
	rows, separator := json.NewEncoder(out), ""
	err := m.scene.Moments(m.track, func(each measure.Moment) error {
		out.WriteString(separator)
		separator = ","
		return rows.Encode([]any{each.At.UTC.UnixMilli(), each.PitchDeg, partRow(each.Body), partRow(each.Wheel)})
	})
	if err != nil {
		return err
	}
	out.WriteString("]}\n")
	return out.Flush()
}

func partRow(n *measure.Nearest) []any {
	if n == nil {
		return nil
	}
	return []any{n.LineIndex, n.ClearanceM, n.UncertaintyM, n.Verdict, n.Point, n.Spot, n.From, n.To, n.Straddled, n.Crossing, n.BetweenM}
}
