package archive

import (
	"cmp"
	"context"
	"errors"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
	"examtrack/internal/measure"
	"examtrack/nmea"
)

// Choice says why an exam is measured with a drawing.
type Choice string

// The choices.
const (
	AtStart Choice = "start" // it was in force when the exam started, and the exam's seal names it
	Today   Choice = "today" // the exam had none, and this one is in force now
	Absent  Choice = "none"
	Lost    Choice = "lost" // the exam names one that the archive does not have; no other stands in for it
)

// Basis is what an exam is measured with.
type Basis struct {
	ModelSHA256 *string `json:"model_sha256"`
	SiteSHA256  *string `json:"site_sha256"`
	ModelSource Choice  `json:"model_source"`
	SiteSource  Choice  `json:"site_source"`
}

// SceneOf returns the model and the site of an exam.
func (a *Archive) SceneOf(ctx context.Context, s exam.Session) (scene measure.Scene, basis Basis, err error) {
	basis, modelFile, siteFile, err := a.chooseBoth(ctx, s)
	if modelFile != nil {
		model, modelErr := carmodel.Parse(modelFile)
		scene.Model, err = &model, modelErr
	}
	if siteFile != nil {
		lines, siteErr := site.Parse(siteFile)
		scene.Lines, err = lines.Lines, errors.Join(err, siteErr)
	}
	return scene, basis, cmp.Or(ctx.Err(), err)
}

// BasisOf only names what [Archive.SceneOf] gives, which spares parsing a whole site.
func (a *Archive) BasisOf(ctx context.Context, s exam.Session) (Basis, error) {
	basis, _, _, err := a.chooseBoth(ctx, s)
	return basis, err
}

func (a *Archive) chooseBoth(ctx context.Context, s exam.Session) (basis Basis, modelFile, siteFile []byte, err error) {
	atStart, startErr := a.DB.DrawingsOf(ctx, s.ID)
	today, todayErr := a.DB.DrawingsInForce(ctx, s.Vehicle)
	if err := cmp.Or(startErr, todayErr); err != nil {
		return basis, nil, nil, err
	}
	modelFile, basis.ModelSHA256, basis.ModelSource = a.choose(ctx, exam.ModelDrawing, atStart.ModelSHA256, today.ModelSHA256)
	siteFile, basis.SiteSHA256, basis.SiteSource = a.choose(ctx, exam.SiteDrawing, atStart.SiteSHA256, today.SiteSHA256)
	return basis, modelFile, siteFile, nil
}

func (a *Archive) choose(ctx context.Context, kind exam.DrawingKind, atStart, today string) (file []byte, sha256 *string, choice Choice) {
	chosen := cmp.Or(atStart, today)
	if chosen == "" {
		return nil, nil, Absent
	}
	file, err := a.Drawing(ctx, seal.Drawing{Kind: kind, SHA256: chosen})
	switch {
	case err != nil:
		return nil, &chosen, Lost
	case atStart == "":
		return file, &chosen, Today
	}
	return file, &chosen, AtStart
}

// WhereCarsDrive returns a few positions from each of the newest exams.
func (a *Archive) WhereCarsDrive(ctx context.Context) (positions []nmea.Position, err error) {
	const exams, fromEach = 10, 20
	newest, err := a.DB.Sessions(ctx, exam.Filter{Limit: exams})
	for _, s := range newest.Sessions {
		seen := 0
		err = cmp.Or(err, a.DB.Lines(ctx, s.ID)(func(p *exam.Point) error {
			if seen++; (seen-1)%(1+s.Points/fromEach) == 0 && p.ParseLine() == nil && p.HasFix() {
				positions = append(positions, p.Position)
			}
			return nil
		}))
	}
	return positions, err
}
