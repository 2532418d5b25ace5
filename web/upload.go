package web

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"path"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

// The limits of an upload of tracks.
const (
	maxUpload  = 1 << 30
	maxUploads = 2 // at once
	// maxUploadInExam leaves the disk and the processor of a car to its running exam.
	maxUploadInExam = 16 << 20
	maxLooseFiles   = 2000
	// spareDisk is left to the recorder by every upload and import.
	spareDisk = 100 << 20
)

var (
	errUploadTooLarge = exam.Errorf(exam.TooLarge, "upload_too_large", "an upload can have up to %d MB in %d files", maxUpload>>20, maxLooseFiles)
	errUploadInExam   = exam.Errorf(exam.TooLarge, "upload_in_exam", "while an exam is running, an upload can have up to %d MB", maxUploadInExam>>20)
	errNoRoom         = exam.Errorf(exam.TooLarge, "upload_no_room", "the disk has no room for this upload")
	errUploadCut      = exam.Errorf(exam.Invalid, "upload_cut", "the upload did not arrive whole")
)

// An upload is files that a user has sent. They wait in one temporary file, because a ZIP is read from its end.
type upload struct {
	spool *os.File
	size  int64
	files []uploaded
}

type uploaded struct {
	name    string
	content *io.SectionReader
}

func (f uploaded) isZip() bool { return strings.EqualFold(path.Ext(f.name), ".zip") }

func (f uploaded) open() (io.ReadCloser, error) {
	return io.NopCloser(io.NewSectionReader(f.content, 0, f.content.Size())), nil
}

// withUpload runs use on the request's files: the parts of a form, or else the body under the name in the query.
func (s *server) withUpload(c *gin.Context, use func(files []uploaded) error) error {
	c.Header("Connection", "close") // a refusal must not wait for the rest of the body
	limit, tooLarge := s.uploadLimit(c)
	if c.Request.ContentLength > limit {
		return tooLarge
	}
	select {
	case s.uploads <- struct{}{}:
		defer func() { <-s.uploads }()
	default:
		return exam.Errorf(exam.TooMany, "uploads", "%d uploads are being read already; try again when one is done", maxUploads)
	}
	spool, err := os.CreateTemp(string(s.Archive.Data), ".upload-*.part")
	if err != nil {
		return exam.Errorf(exam.Unavailable, "upload_no_room", "the upload cannot be written: %v", err)
	}
	// Where an open file can lose its name, not even a crash leaves it behind.
	if os.Remove(spool.Name()) != nil {
		defer os.Remove(spool.Name())
	}
	defer spool.Close()

	control := http.NewResponseController(c.Writer)
	u := upload{spool: spool}
	err = u.read(c, http.MaxBytesReader(c.Writer, patientReader{c.Request.Body, control}, limit))
	// The work may take minutes. A read that timed out meanwhile would end the request's context.
	_, _ = control.SetReadDeadline(time.Time{}), control.SetWriteDeadline(time.Time{})
	defer func() { _ = control.SetWriteDeadline(time.Now().Add(writeTime)) }()
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return tooLarge
	} else if _, ok := errors.AsType[*os.PathError](err); ok {
		return errNoRoom
	} else if err != nil {
		known, _ := errors.AsType[*exam.Error](err)
		return cmp.Or(known, errUploadCut)
	}
	return use(u.files)
}

// uploadLimit returns how much may be sent just now, and the refusal of more.
func (s *server) uploadLimit(c *gin.Context) (limit int64, tooLarge error) {
	limit, tooLarge = maxUpload, errUploadTooLarge
	if c.Request.ContentLength > limit {
		return limit, tooLarge
	}
	if s.Archive.IsRecording(c.Request.Context()) {
		limit, tooLarge = maxUploadInExam, errUploadInExam
	}
	if space, err := s.Archive.Data.Space(); err == nil {
		if room := max(int64(space.FreeBytes)-spareDisk, 0) / maxUploads; room < limit {
			return room, errNoRoom
		}
	}
	return limit, tooLarge
}

// patientReader lets an upload take as long as it likes, while its sender keeps up.
type patientReader struct {
	io.ReadCloser
	control *http.ResponseController
}

func (r patientReader) Read(p []byte) (int, error) {
	_ = r.control.SetReadDeadline(time.Now().Add(writeTime)) // if the connection is gone, Read says so
	return r.ReadCloser.Read(p)
}

func (u *upload) read(c *gin.Context, body io.Reader) error {
	mediaType, parameters, _ := mime.ParseMediaType(c.GetHeader("Content-Type")) // anything but a form is one file
	if mediaType != "multipart/form-data" {
		return u.add(cmp.Or(c.Query("name"), "upload.zip"), body)
	}
	parts := multipart.NewReader(body, parameters["boundary"])
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a form that is cut off gives an error that wraps it
			return nil
		}
		if err == nil && part.FileName() != "" {
			err = u.add(part.FileName(), part)
		}
		if err != nil {
			return err
		}
	}
}

func (u *upload) add(name string, content io.Reader) error {
	const longestName = 255
	if len(u.files) == maxLooseFiles {
		return errUploadTooLarge
	}
	if err := exam.CheckText("name", name, longestName); err != nil {
		return err
	}
	size, err := io.Copy(u.spool, content)
	u.files = append(u.files, uploaded{name, io.NewSectionReader(u.spool, u.size, size)})
	u.size += size
	return err
}
