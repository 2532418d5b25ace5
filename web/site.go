package web

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/format/site"
	"examtrack/internal/measure"
)

// farM is well beyond the width of a lane, and well short of the offset of Chinese web maps.
const farM = 50

func (s *server) getSite(c *gin.Context) error {
	stored, err := s.db.Site(c.Request.Context())
	if stored == "" {
		return reply(c, site.Site{}.Bare(), err)
	}
	return reply(c, json.RawMessage(stored), err)
}

func (s *server) readSite(c *gin.Context) (site.Site, error) {
	file, err := readBody(c, site.MaxUpload)
	if err != nil {
		return site.Site{}, err
	}
	s.parsing.Lock()
	defer s.parsing.Unlock()
	read, err := site.Parse(file)
	if err == nil {
		read.Warnings = append(s.warnIfFar(c.Request.Context(), read), read.Warnings...)
	}
	return read, err
}

func (s *server) warnIfFar(ctx context.Context, read site.Site) []*exam.Error {
	positions, _ := s.Archive.WhereCarsDrive(ctx) // a damaged exam must not keep a site out
	for _, status := range s.station.cars() {
		if p := status.Receiver.Point; p != nil && p.HasFix() {
			positions = append(positions, p.Position)
		}
	}
	distanceM := measure.DistanceM(read.Lines, positions)
	if distanceM <= farM || math.IsInf(distanceM, 1) {
		return nil
	}
	distance := fmt.Sprintf("%.0f m", distanceM)
	if distanceM >= 2000 {
		distance = fmt.Sprintf("%.0f km", distanceM/1000)
	}
	return []*exam.Error{{Reason: "site_far", Field: distance, Message: "the site is far from where the cars drive, by " + distance +
		"; it may be another site, be in the coordinates of a Chinese web map (GCJ-02), or write minutes and seconds as decimals (DD.MMSS)"}}
}

func (s *server) previewSite(c *gin.Context) error {
	read, err := s.readSite(c)
	if err != nil {
		return err
	}
	return reply(c, describeDrawing(read.File(), measure.SizesOf(read.Lines), read.Warnings), nil)
}

func (s *server) uploadSite(c *gin.Context) error {
	read, err := s.readSite(c)
	if err == nil {
		err = s.putInForce(c, exam.SiteDrawing, "", read.File())
	}
	return reply(c, struct {
		site.Bare
		Warnings []warning `json:"warnings,omitempty"`
	}{read.Bare(), warningsOf(read.Warnings)}, err)
}

func (s *server) clearSite(c *gin.Context) error {
	return reply(c, site.Site{}.Bare(), s.putInForce(c, exam.SiteDrawing, "", nil))
}
