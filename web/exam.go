package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/review"
	"examtrack/storage"
)

type examView struct {
	checkedSession
	Rules     archive.Rules
	API       string
	Report    exam.Report
	Summary   *exam.Summary
	Marks     []exam.Mark
	Revisions []revisionView // with the rivals at the end
	Drawings  []drawingView
	Others    []exam.Session // of the same candidate
	Flags     []review.Flag  // nil if they cannot be had just now
}

type revisionView struct {
	exam.Revision
	Stem       string
	Statement  seal.Statement
	Superseded bool
	IsRival    bool
}

// examPage shows what can be read of a bad exam, under a notice that it is one.
func (s *server) examPage(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	ctx := c.Request.Context()
	report, reportErr := s.Archive.Report(ctx, session.ID)
	record, recordErr := s.db.Record(ctx, session.ID)
	view := examView{checkedSession: session, API: api + "/sessions/" + session.ID.String(), Report: report, Marks: record.Marks, Rules: s.Archive.Rules()}
	view.Drawings, view.Others = s.drawingsOf(ctx, session.Session), s.otherAttempts(ctx, session.Session)
	view.Flags = s.flagsSoon(ctx, session.ID)
	switch {
	case recordErr == nil:
		view.Summary = &record.Summary
	case errors.Is(recordErr, storage.ErrNoSummary):
		recordErr = nil
	}
	if err := cmp.Or(reportErr, recordErr); err != nil && !session.Seal.Bad() {
		return err
	}
	for i, r := range slices.Concat(record.Revisions, record.Rivals) {
		statement, err := seal.Open(r.Seal)
		if err != nil || statement.Decision == nil {
			statement = seal.Statement{} // the page shows that there is no good seal
		} else {
			r = statement.Revision(r.Seal) // as it was sealed, whatever the database says
		}
		isRival := i >= len(record.Revisions)
		view.Revisions = append(view.Revisions, revisionView{r, cmp.Or(statement.Name, r.Stem(session.Session)), statement, i < len(record.Revisions)-1, isRival})
	}
	return s.render(c, http.StatusOK, "exam", view)
}

// flagsSoon does not keep the page waiting for a large archive to be read. That goes on, for the next time.
func (s *server) flagsSoon(ctx context.Context, id uuid.UUID) []review.Flag {
	const patience = 5 * time.Second
	found := make(chan []review.Flag, 1)
	go func() {
		flags, _ := s.Archive.Catalogue.Flags(context.WithoutCancel(ctx), id) // the page says that they cannot be had
		found <- flags
	}()
	select {
	case flags := <-found:
		return flags
	case <-time.After(patience):
		return nil
	}
}

// LacksFlags tells flags that cannot be had from none.
func (view examView) LacksFlags() bool { return view.Flags == nil }

// drawingView is the car model or the site of an exam, with all the versions that there have been.
type drawingView struct {
	Kind     exam.DrawingKind
	Vehicle  string // empty for the site
	SHA256   *string
	Choice   archive.Choice
	Versions []exam.DrawingVersion // newest first
	hasLines bool                  // that the first release stored as the site, with no version
}

// CanBeRemoved reports whether anything is in force.
func (d drawingView) CanBeRemoved() bool {
	return d.hasLines || len(d.Versions) > 0 && d.Versions[0].SHA256 != ""
}

func (s *server) siteAmong(ctx context.Context, versions []exam.DrawingVersion) drawingView {
	view := versionsOf(versions, exam.SiteDrawing, "")
	lines, _ := s.db.Site(ctx) // it only offers a button
	view.hasLines = lines != "" && len(view.Versions) == 0
	return view
}

// drawingsOf returns what it can read. The measures, which the page asks for next, say what is wrong with the rest.
func (s *server) drawingsOf(ctx context.Context, session exam.Session) []drawingView {
	basis, _ := s.Archive.BasisOf(ctx, session)
	versions, _ := s.db.DrawingVersions(ctx)
	model, site := versionsOf(versions, exam.ModelDrawing, session.Vehicle), s.siteAmong(ctx, versions)
	model.SHA256, model.Choice = basis.ModelSHA256, cmp.Or(basis.ModelSource, archive.Lost)
	site.SHA256, site.Choice = basis.SiteSHA256, cmp.Or(basis.SiteSource, archive.Lost)
	return []drawingView{model, site}
}

// versionsOf picks those of one drawing from all, which are oldest first.
func versionsOf(all []exam.DrawingVersion, kind exam.DrawingKind, vehicle string) drawingView {
	view := drawingView{Kind: kind, Vehicle: vehicle}
	for _, v := range slices.Backward(all) {
		if v.Kind == kind && v.Vehicle == vehicle {
			view.Versions = append(view.Versions, v)
		}
	}
	return view
}

func (s *server) otherAttempts(ctx context.Context, session exam.Session) []exam.Session {
	page, _ := s.db.Sessions(ctx, exam.Filter{CandidateID: session.CandidateID}) // a damaged list must not keep this exam's page away
	return slices.DeleteFunc(page.Sessions, func(other exam.Session) bool { return other.ID == session.ID || other.Points == 0 })
}
