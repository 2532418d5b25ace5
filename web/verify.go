package web

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
)

type verdict struct {
	OK    bool           `json:"ok"`
	Files []verifiedFile `json:"files"`
	Forks []string       `json:"forks"` // in words; any makes OK false
	// Elsewhere counts the earlier seals of the same keys that are not among the files, as after a search.
	Elsewhere int64 `json:"elsewhere"`
}

type verifiedFile struct {
	Name    string    `json:"name"`
	OK      bool      `json:"ok"`
	Problem string    `json:"problem"`
	Reason  string    `json:"reason"`
	Note    string    `json:"note"`
	Session uuid.UUID `json:"session,omitzero"` // only if this archive has the exam
}

func (s *server) verify(c *gin.Context) error {
	var answer verdict
	err := s.withUpload(c, func(uploaded []uploaded) error {
		files, err := filesToVerify(uploaded)
		if err != nil {
			return err
		}
		found, err := s.Archive.Verify(c.Request.Context(), files)
		if err == nil && !slices.ContainsFunc(found.Outcomes, func(o seal.Outcome) bool { return !o.IsDrawing() }) {
			return exam.Errorf(exam.Invalid, "nothing_to_verify", "the upload holds no track file and no seal")
		}
		answer = s.wordVerdict(c, found)
		return err
	})
	return reply(c, answer, err)
}

// filesToVerify names a ZIP's files by their paths in it, after the ZIP's own name if it is not alone.
func filesToVerify(uploaded []uploaded) (map[string]seal.Opener, error) {
	twice := func(name string) error {
		return &exam.Error{Code: exam.Invalid, Reason: "twice", Field: name, Message: name + " is there twice, so nobody can tell which one counts"}
	}
	files, seen := map[string]seal.Opener{}, map[string]bool{}
	for _, f := range uploaded {
		if seen[f.name] {
			return nil, twice(f.name)
		}
		if seen[f.name] = true; !f.isZip() {
			files[f.name] = f.open
			continue
		}
		zipped, err := f.unzip()
		if err != nil {
			return nil, err
		}
		inner, err := seal.FilesIn(zipped)
		if problem, ok := errors.AsType[*seal.Problem](err); ok {
			return nil, twice(problem.About)
		}
		for name, open := range inner {
			if len(uploaded) > 1 {
				name = f.name + "/" + name
			}
			files[name] = open
		}
	}
	return files, nil
}

func (s *server) wordVerdict(c *gin.Context, found archive.Verified) verdict {
	t := s.textsOfAnswer(c)
	v := verdict{Forks: []string{}}
	for _, o := range found.Outcomes {
		file := verifiedFile{Name: o.Path, OK: o.Err == nil, Session: found.Sessions[o.Path]}
		if o.Err != nil {
			problem, _ := errors.AsType[*seal.Problem](o.Err)
			problem = cmp.Or(problem, &seal.Problem{Reason: "unreadable"}) // such as a wrong CRC in the ZIP
			file.Reason = problem.Reason
			file.Problem, _ = t.say("verify."+problem.Reason, problem.About) // a test holds every reason against the texts
		}
		var notes []string
		for _, remark := range o.Remarks {
			notes = append(notes, cmp.Or(t["remark."+remark.Kind], remark.Text))
		}
		file.Note = strings.Join(notes, t["separator"])
		v.Files = append(v.Files, file)
	}
	for _, b := range found.Breaks {
		if !b.Fork {
			v.Elsewhere += b.To - b.From + 1
			continue
		}
		text, _ := t.say("verify.fork", seal.Short(b.Signer), b.From)
		v.Forks = append(v.Forks, text)
	}
	v.OK = len(v.Forks) == 0 && !slices.ContainsFunc(v.Files, func(f verifiedFile) bool { return !f.OK })
	return v
}
