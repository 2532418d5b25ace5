package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/format/trackfile"
)

// maxZips at once leave a reader of the database, and memory, for everything else.
const maxZips = 2

func (s *server) downloadTrack(format trackfile.Format) func(*gin.Context) error {
	return func(c *gin.Context) error {
		session, err := s.checked(c, archive.ThePoints)
		if err != nil {
			return err
		}
		name := session.Stem() + "." + format.Name
		write := func(w io.Writer) error { return s.Archive.WriteTrack(c.Request.Context(), w, session.Session, format) }
		refusal := session.refuseIfBad()
		if c.Query("revision") != "" {
			revision, err := s.revision(c, session.Session)
			if err != nil {
				return err
			}
			name = revision.Stem(session.Session) + "." + format.Name
			if refusal != nil && format.Name == trackfile.Text.Name {
				if sealedName, sealed := s.Archive.SealedTrack(revision); sealed != nil {
					name, write, refusal = sealedName, sealed, nil
				}
			}
		}
		if refusal != nil {
			return refusal
		}
		s.audit(c, "download", session.ID.String(), format.Name)
		return write(attach(c, name, format.MediaType))
	}
}

func (s *server) downloadRaw(c *gin.Context) error {
	session, err := s.checked(c, archive.TheRawBytesToo)
	if err := cmp.Or(err, session.refuseIfBad()); err != nil {
		return err
	}
	if session.Seal.Rebuilt {
		return exam.Errorf(exam.NotFound, "raw_lost", "the exam was rebuilt from its track file and seal, and its raw bytes are lost")
	}
	s.audit(c, "download", session.ID.String(), "raw")
	return s.db.WriteRaw(c.Request.Context(), attach(c, session.Stem()+".raw", "application/octet-stream"), session.ID)
}

func (s *server) downloadSeal(c *gin.Context) error {
	session, err := s.session(c)
	if err != nil {
		return err
	}
	revision, err := s.revision(c, session)
	if err != nil {
		return err
	}
	name := revision.Stem(session)
	if st, err := seal.Open(revision.Seal); err == nil {
		name = st.Name // which no edit of the database changes
	}
	s.audit(c, "download", session.ID.String(), "seal")
	_, err = attach(c, name+seal.Ending, "application/octet-stream").Write(revision.Seal)
	return err
}

// revision returns the sealed revision that the query names, or else the last with a score.
func (s *server) revision(c *gin.Context, session exam.Session) (exam.Revision, error) {
	revisions, err := s.db.Revisions(c.Request.Context(), session.ID)
	if err != nil {
		return exam.Revision{}, err
	}
	wanted := c.Query("revision")
	for _, r := range slices.Backward(revisions) {
		if r.Seal != nil && (wanted == strconv.Itoa(r.Number) || wanted == "" && r.Score != nil) {
			return r, nil
		}
	}
	return exam.Revision{}, exam.Errorf(exam.NotFound, "no_seal", "there is no such seal: a session is sealed when it gets its score")
}

func (s *server) downloadZip(c *gin.Context) error {
	ctx := c.Request.Context()
	q, isPlain, err := s.query(c)
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return s.Archive.WriteZip(ctx, w, q.Filter) }
	if !isPlain {
		ids, err := s.Archive.Catalogue.IDs(ctx, q)
		if err != nil {
			return err
		}
		write = func(w io.Writer) error { return s.Archive.WriteZipOf(ctx, w, ids) }
	}
	release, err := s.claimDownload()
	if err != nil {
		return err
	}
	defer release()
	s.audit(c, "download", "", describeSearch(c, "zip"))
	err = write(attach(c, "examtrack-"+s.stamp()+".zip", "application/zip"))
	if _, incomplete := errors.AsType[archive.Incomplete](err); incomplete {
		return nil // the ZIP is whole; its index and an alarm name the bad exams
	}
	return err
}

// claimDownload takes one of the places for making a ZIP or a workbook.
func (s *server) claimDownload() (release func(), err error) {
	select {
	case s.zips <- struct{}{}:
		return func() { <-s.zips }, nil
	default:
		return nil, exam.Errorf(exam.TooMany, "zips", "%d archives are being downloaded already; try again when one is done", maxZips)
	}
}

// stamp dates a download in its name.
func (s *server) stamp() string { return s.station.Now().In(s.Archive.Zone).Format("20060102-150405") }

// attach starts a download.
func attach(c *gin.Context, name, mediaType string) io.Writer {
	c.Header("Content-Disposition", disposition(name))
	return stream(c, mediaType)
}

// disposition gives a Chinese name twice. Browsers read the encoded one, and curl reads only the plain one.
func disposition(name string) string {
	encoded := mime.FormatMediaType("attachment", map[string]string{"filename": name})
	isPlain := !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '-' && r != '.' })
	if parameter, isEncoded := strings.CutPrefix(encoded, "attachment; filename*="); isEncoded && isPlain {
		return fmt.Sprintf(`attachment; filename="%s"; filename*=%s`, name, parameter)
	}
	return encoded
}

// stream starts an answer that may take as long as it likes, while its reader keeps up.
func stream(c *gin.Context, mediaType string) io.Writer {
	c.Header("Content-Type", mediaType)
	return patientWriter{c.Writer}
}

type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(p []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTime)) // if the connection is gone, Write says so
	return w.ResponseWriter.Write(p)
}
