package web

import (
	"context"
	"errors"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/format/gnsslog"
)

type importedFile struct {
	Name    string    `json:"name"`
	Outcome string    `json:"outcome"` // "imported", "already_there", "left_out" or "failed"
	Problem string    `json:"problem"`
	Reason  string    `json:"reason"`
	Session uuid.UUID `json:"session,omitzero"`
}

// roomFactor times its size is what an imported file takes as points, raw bytes, log and export.
const roomFactor = 5

func (s *server) importFiles(c *gin.Context) error {
	if s.Archive.IsRecording(c.Request.Context()) {
		return archive.ErrExamRunning
	}
	var files []importedFile
	err := s.withUpload(c, func(uploaded []uploaded) error {
		sources, err := sourcesAmong(uploaded)
		for _, source := range sources {
			if err := c.Request.Context().Err(); err != nil {
				return err
			}
			files = append(files, s.importFile(c, source))
		}
		return err
	})
	return reply(c, gin.H{"files": files}, err)
}

func sourcesAmong(uploaded []uploaded) ([]archive.Source, error) {
	var sources []archive.Source
	for _, f := range uploaded {
		if !f.isZip() {
			sources = append(sources, archive.LooseSource(f.name, f.content.Size(), f.open))
			continue
		}
		zipped, err := f.unzip()
		if err != nil {
			return nil, err
		}
		sources = append(sources, archive.ZipSources(f.name, zipped)...)
	}
	if sources = archive.WithSeals(sources); len(sources) == 0 {
		return nil, exam.Errorf(exam.Invalid, "nothing_to_import", "the upload holds no track file")
	}
	return sources, nil
}

func (s *server) importFile(c *gin.Context, source archive.Source) importedFile {
	if space, err := s.Archive.Data.Space(); err == nil && source.Err == nil && space.FreeBytes < spareDisk+roomFactor*source.Size {
		source.Err = errNoRoom
	}
	var session exam.Session
	var added bool
	err := s.Archive.BetweenExams(c.Request.Context(), func(ctx context.Context) (err error) {
		session, added, err = s.Archive.ImportSource(ctx, archive.Foreign{Address: c.ClientIP()}, source, callerOf(c).name)
		return err
	})
	file := importedFile{Name: source.Name, Outcome: "already_there"}
	if added {
		file.Outcome = "imported" // its files may still be due, and are then written in the background
	}
	if added || err == nil {
		file.Session = session.ID
		return file
	}
	t := s.textsOfAnswer(c)
	known, ok := errors.AsType[*exam.Error](err)
	switch {
	case ok:
		file.Reason, file.Problem = known.Reason, t.explain(known)
	case errors.Is(err, gnsslog.ErrNoDate):
		file.Reason, file.Problem = "import_no_date", t["error.import_no_date"]
	default:
		file.Reason = "import_unreadable"
		file.Problem, _ = t.say("error.import_unreadable", err)
	}
	if file.Outcome = "failed"; errors.Is(err, archive.ErrSuperseded) {
		file.Outcome = "left_out"
	}
	return file
}
