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
	Path string
	Note string // worth knowing of a good file: superseded, void, simulated, …
	Err  error

	statement *Statement // if its signature holds; without its report
	link      exam.Link
}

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

var (
	errUnsealed  = errors.New("unsealed: no seal stands beside this file")
	errOtherKind = errors.New("unsealed: the seal beside it covers only the .txt and .raw files")
	errMissing   = errors.New("missing: the seal is there, but its track file is not")
)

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
	o.statement, o.link = &st, st.Link(file)
	stem := strings.TrimSuffix(o.Path, Ending)
	track, there := files[stem+".txt"]
	if st.File != "" || there {
		o.Path = stem + ".txt"
	}

	switch {
	case !allows(trusted, st.Signer):
		return fmt.Errorf("untrusted signer: sealed by key %s, which --trust does not name", Short(st.Signer))
	case path.Base(stem) != st.Name:
		return fmt.Errorf("renamed: it was sealed as %s", st.Name)
	case st.Unconfirmed:
		return errors.New("unconfirmed: the session, or the recorder's key, was changed between its stop and its score")
	case st.File == "" && there:
		return errUnsealed
	case st.File != "" && !there:
		return errMissing
	}
	return cmp.Or(
		compareFile(track, st.TrackSHA256, "changed or cut: its SHA-256 is not the sealed one"),
		compareFile(files[stem+rawEnding], st.RawSHA256, "changed or cut: the .raw file beside it is not the sealed one"))
}

// compareFile passes a file that is not there.
func compareFile(open Opener, sha256, otherwise string) error {
	if open == nil {
		return nil
	}
	hash, err := hashFile(open)
	if err == nil && hash != sha256 {
		return errors.New(otherwise)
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
				outcomes[i].Err = fmt.Errorf("renamed: it was sealed as %s", orphans[hash])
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
		links = append(links, o.link)
		if o.Err == nil && allows(removers, o.link.Signer) {
			links = append(links, o.statement.Removed...)
		}
		if o.statement.Decision != nil {
			superseded[o.statement.Decision.Supersedes] = true
		}
	}
	rivals := rivalsAmong(outcomes)
	for i, o := range outcomes {
		if o.statement != nil {
			outcomes[i].Note = o.statement.note(superseded[o.link.SHA256], rivals[o.link.SHA256])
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
		exams[key][o.link.SHA256] = *o.statement.Decision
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

func (st Statement) note(superseded, rival bool) string {
	if st.Session == nil {
		return fmt.Sprintf("records the removal of %d seals", len(st.Removed))
	}
	var notes []string
	if st.Session.Origin != exam.FromReceiver {
		notes = append(notes, fmt.Sprintf("origin %s: not recorded from a receiver here", st.Session.Origin))
	}
	if st.Decision.Score == nil {
		notes = append(notes, "voids the exam")
	}
	if superseded {
		notes = append(notes, "superseded")
	}
	if rival {
		notes = append(notes, "does not count: an earlier decision on this exam stands")
	}
	return strings.Join(notes, "; ")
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
