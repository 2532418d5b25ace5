package seal

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"examtrack/exam"
)

// IndexName is the list of exams in a ZIP, which no seal covers.
const IndexName = "index.xlsx"

// rawEnding is that of a download of the receiver's bytes.
const rawEnding = ".raw"

// maxSeal is far more than a report with every finding listed needs.
const maxSeal = 16 << 20

// Opener opens one file of a folder or ZIP.
type Opener func() (io.ReadCloser, error)

// Outcome is what was found of one file.
type Outcome struct {
	Path    string
	Remarks []Remark
	Err     error     // a [Problem], unless the file could not be read
	Link    exam.Link // of its seal, if the signature holds

	statement *Statement // likewise; without its report
}

// Note returns the remarks in one line.
func (o Outcome) Note() string {
	var texts []string
	for _, r := range o.Remarks {
		texts = append(texts, r.Text)
	}
	return strings.Join(texts, "; ")
}

// IsDrawing reports whether the file is a car model or a site, which proves nothing by itself.
func (o Outcome) IsDrawing() bool {
	_, isOne := drawingAt(o.Path)
	return isOne
}

// Session returns the exam that the file's seal names, or zero.
func (o Outcome) Session() uuid.UUID {
	if o.statement == nil || o.statement.Session == nil {
		return uuid.Nil
	}
	return o.statement.Session.ID
}

// The remarks on a file that another seal keeps from counting.
var (
	Superseded = Remark{"superseded", "superseded"}
	Rival      = Remark{"rival", "does not count: an earlier decision on this exam stands"}
)

// Verdict is what was found of a set of files.
type Verdict struct {
	Outcomes []Outcome // in the order of their paths, with the drawings last
	Breaks   []Break
	Heads    []exam.Link // each signer's newest seal
}

// Trust names keys. An empty list allows any.
type Trust struct {
	Signers  []string // a seal by any other fails
	Removers []string // a removal by any other does not stand in for missing seals
}

func allows(keys []string, signer string) bool {
	return len(keys) == 0 || slices.Contains(keys, signer)
}

// Verify checks files, named by their slashed paths, against the seals among them.
func Verify(files map[string]Opener, trust Trust) Verdict {
	var outcomes []Outcome
	for _, name := range slices.Sorted(maps.Keys(files)) {
		_, sealed := files[strings.TrimSuffix(name, path.Ext(name))+Ending]
		_, isDrawing := drawingAt(name)
		switch {
		case isLitter(name), isDrawing:
		case strings.HasSuffix(name, Ending):
			outcomes = append(outcomes, Outcome{Path: name})
		case !sealed:
			outcomes = append(outcomes, Outcome{Path: name, Err: errUnsealed})
		case path.Ext(name) != ".txt" && path.Ext(name) != rawEnding:
			outcomes = append(outcomes, Outcome{Path: name, Err: errOtherKind})
		}
	}
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	for i := range outcomes {
		if o := &outcomes[i]; o.Err == nil {
			checks.Go(func() error {
				o.Err = o.check(files, trust.Signers)
				return nil
			})
		}
	}
	_ = checks.Wait() // each outcome holds its own error
	nameRenamed(outcomes, files)
	v := conclude(outcomes, trust.Removers)
	v.Outcomes = append(v.Outcomes, verifyDrawings(files, outcomes)...)
	return v
}

// isLitter reports whether a file is one that a ZIP's maker, a file manager or a crash leaves.
func isLitter(name string) bool {
	base := path.Base(name)
	return slices.Contains([]string{IndexName, "Thumbs.db", "desktop.ini", ".DS_Store"}, base) ||
		strings.HasPrefix(base, "._") || strings.HasPrefix(base, ".") && strings.HasSuffix(base, ".part")
}

func (o *Outcome) check(files map[string]Opener, trusted []string) error {
	file, err := Read(files[o.Path])
	if err != nil {
		return err
	}
	st, err := Open(file)
	if err != nil {
		return err
	}
	st.Report, st.Marks = nil, nil // a large archive's reports would fill the memory
	o.statement, o.Link = &st, st.Link(file)
	stem := strings.TrimSuffix(o.Path, Ending)
	track, there := files[stem+".txt"]
	if st.File != "" || there {
		o.Path = stem + ".txt"
	}

	switch {
	case !allows(trusted, st.Signer):
		return problemAbout("untrusted", "untrusted signer: sealed by key %s, which --trust does not name", Short(st.Signer))
	case path.Base(stem) != st.Name:
		return errRenamed(st.Name)
	case st.Unconfirmed:
		return errUnconfirmed
	case st.File == "" && there:
		return errUnsealed
	case st.File != "" && !there:
		return errMissing
	}
	return cmp.Or(compareFile(track, st.TrackSHA256, errChanged), compareFile(files[stem+rawEnding], st.RawSHA256, errRawChanged))
}

// compareFile passes a file that is not there.
func compareFile(open Opener, sha256 string, otherwise error) error {
	if open == nil {
		return nil
	}
	hash, err := hashFile(open)
	if err == nil && hash != sha256 {
		return otherwise
	}
	return err
}

// nameRenamed finds the unsealed files whose bytes are those of a seal's missing track, and reports them as renamed.
func nameRenamed(outcomes []Outcome, files map[string]Opener) {
	orphans := map[string]string{}
	for _, o := range outcomes {
		if errors.Is(o.Err, errMissing) {
			orphans[o.statement.TrackSHA256] = o.statement.File
		}
	}
	for i, o := range outcomes {
		if len(orphans) > 0 && errors.Is(o.Err, errUnsealed) {
			if hash, _ := hashFile(files[o.Path]); orphans[hash] != "" {
				outcomes[i].Err = errRenamed(orphans[hash])
			}
		}
	}
}

// conclude adds what only all the seals together show: which are superseded, and how the chains stand.
func conclude(outcomes []Outcome, removers []string) Verdict {
	var links []exam.Link
	superseded := map[string]bool{}
	for _, o := range outcomes {
		if o.statement == nil {
			continue
		}
		links = append(links, o.Link)
		if o.Err == nil && allows(removers, o.Link.Signer) {
			links = append(links, o.statement.Removed...)
		}
		if o.statement.Decision != nil {
			superseded[o.statement.Decision.Supersedes] = true
		}
	}
	rivals := rivalsAmong(outcomes)
	for i, o := range outcomes {
		if o.statement != nil {
			outcomes[i].Remarks = o.statement.remarks(superseded[o.Link.SHA256], rivals[o.Link.SHA256])
		}
	}

	v := Verdict{Outcomes: outcomes, Breaks: Breaks(links)}
	for i, l := range links {
		if i == len(links)-1 || links[i+1].Signer != l.Signer {
			v.Heads = append(v.Heads, l)
		}
	}
	return v
}

// rivalsAmong returns the hashes of the seals that lost to an earlier decision on the same track.
func rivalsAmong(outcomes []Outcome) map[string]bool {
	exams := map[string]map[string]Decision{}
	for _, o := range outcomes {
		if o.Err != nil || o.statement.Session == nil {
			continue
		}
		key := fmt.Sprint(o.statement.Session.ID, o.statement.TrackSHA256)
		if exams[key] == nil {
			exams[key] = map[string]Decision{}
		}
		exams[key][o.Link.SHA256] = *o.statement.Decision
	}
	lost := map[string]bool{}
	for _, decisions := range exams {
		line, rivals := Line(decisions)
		for _, hash := range rivals {
			// One whose predecessor is not among these files may well count.
			d := decisions[hash]
			_, followsOneHere := decisions[d.Supersedes]
			lost[hash] = d.Revision <= len(line) || followsOneHere && lost[d.Supersedes]
		}
	}
	return lost
}

func (st Statement) remarks(superseded, rival bool) (remarks []Remark) {
	if st.Session == nil {
		return []Remark{{"removal", fmt.Sprintf("records the removal of %d seals", len(st.Removed))}}
	}
	if origin := st.Session.Origin; origin != exam.FromReceiver {
		remarks = append(remarks, Remark{string(origin), fmt.Sprintf("origin %s: not recorded from a receiver here", origin)})
	}
	if st.Decision.Score == nil {
		remarks = append(remarks, Remark{"void", "voids the exam"})
	}
	if superseded {
		remarks = append(remarks, Superseded)
	}
	if rival {
		remarks = append(remarks, Rival)
	}
	return remarks
}

// Read returns a seal's file, or as much of a larger file as shows that it is none.
func Read(open Opener) ([]byte, error) {
	r, err := open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, maxSeal))
}

func hashFile(open Opener) (string, error) {
	r, err := open()
	if err != nil {
		return "", err
	}
	defer r.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, r)
	return hex.EncodeToString(hash.Sum(nil)), err
}
