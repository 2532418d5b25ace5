package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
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
	filter, err := exam.ParseFilter(c.Query, s.Archive.Zone)
	if err != nil {
		return err
	}
	select {
	case s.zips <- struct{}{}:
		defer func() { <-s.zips }()
	default:
		return exam.Errorf(exam.TooMany, "zips", "%d archives are being downloaded already; try again when one is done", maxZips)
	}
	query := c.Request.URL.Query()
	if filter.CandidateID != "" {
		query.Set("candidate_id", exam.MaskID(filter.CandidateID))
	}
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	search, _ := url.QueryUnescape(query.Encode()) // undoes Encode
	s.audit(c, "download", "", fmt.Sprintf("zip %.200s", search))
	name := "examtrack-" + s.station.Now().In(s.Archive.Zone).Format("20060102-150405") + ".zip"
	err = s.Archive.WriteZip(c.Request.Context(), attach(c, name, "application/zip"), filter)
	if _, incomplete := errors.AsType[archive.Incomplete](err); incomplete {
		return nil // the ZIP is whole; its index and an alarm name the bad exams
	}
	return err
}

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
