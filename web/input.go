package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"examtrack/exam"
)

// readBody refuses a body past the limit without reading it to its end.
func readBody(c *gin.Context, limit int64) ([]byte, error) {
	tooLarge := exam.Errorf(exam.TooLarge, "too_large", "the request is larger than the limit of %d kB", limit>>10)
	if c.Request.ContentLength > limit {
		c.Header("Connection", "close")
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(c.Writer, c.Request.Body, limit))
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, tooLarge
	} else if err != nil {
		return nil, exam.Errorf(exam.Invalid, "body", "the request's body did not arrive whole within %s", requestTime)
	}
	return body, nil
}

// readJSON takes an empty body as {}. It refuses a field that it does not know:
// a misspelt "score" must not pass in silence.
func readJSON(c *gin.Context, v any) error {
	body, err := readBody(c, maxJSON)
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\uFEFF")))
	if err != nil || len(body) == 0 {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(v)
	switch {
	case err == nil && decoder.InputOffset() < int64(len(body)):
		return errNotJSON
	case err == nil || exam.CodeOf(err) != "":
		return err
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		field := wrong.Field[strings.LastIndex(wrong.Field, ".")+1:]
		return exam.FieldErrorf(field, "type", "must be a JSON %s, not a %s", wrong.Type.Kind(), wrong.Value)
	}
	if name, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return exam.FieldErrorf(strings.Trim(name, `"`), "unknown_field", "is not a field of this request")
	}
	return errNotJSON
}

var errNotJSON = exam.Errorf(exam.Invalid, "json", "the body must be one JSON object")

// score is a score in a request: a number, or text as an operator typed it.
type score struct{ value *int }

func (s *score) UnmarshalJSON(data []byte) error {
	text := string(data)
	if text == "null" {
		return nil
	}
	_ = json.Unmarshal(data, &text) // unquotes a string, and leaves anything else as it is
	n, err := exam.ParseScore(text)
	s.value = &n
	return err
}

func sessionID(c *gin.Context) (uuid.UUID, error) {
	id, err := uuid.Parse(c.Param("id"))
	if err != nil {
		return id, exam.Errorf(exam.NotFound, "no_session", "there is no such session: its ID is a UUID")
	}
	return id, nil
}

// session returns the session that the path names.
func (s *server) session(c *gin.Context) (exam.Session, error) {
	id, err := sessionID(c)
	if err != nil {
		return exam.Session{}, err
	}
	return s.db.Session(c.Request.Context(), id)
}

// readCommand reads the path's session ID and the body.
func readCommand(c *gin.Context, body any) (uuid.UUID, error) {
	id, err := sessionID(c)
	if err == nil {
		err = readJSON(c, body)
	}
	return id, err
}
