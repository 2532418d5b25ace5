package archive

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

var (
	// ErrSuperseded means that a track of examtrack's own was not imported, because it no longer counts.
	ErrSuperseded error = exam.Errorf(exam.Invalid, "import_superseded", "is left out, because a later seal corrects or voids it")

	errContradictsSeal error = exam.Errorf(exam.Invalid, "import_spoilt", "it or its seal has been changed, cut or renamed; 'examtrack verify' says which")
)

// sealsBeside are the seals in a folder, a ZIP or an upload, if examtrack wrote it.
type sealsBeside struct {
	byStem     map[string]*sealFacts // nil for one that is spoilt
	tracks     map[string]bool       // the hashes of the tracks that they cover
	superseded map[string]bool       // the hashes of seals
}

type sealFacts struct {
	session                 exam.Session
	name, hash, trackSHA256 string
}

// WithSeals returns the tracks among the files, each knowing the seals among them. A corrected exam has two track files, and is one exam.
func WithSeals(files []Source) (tracks []Source) {
	seals := &sealsBeside{byStem: map[string]*sealFacts{}, tracks: map[string]bool{}, superseded: map[string]bool{}}
	for _, each := range files {
		stem, isSeal := strings.CutSuffix(each.Name, seal.Ending)
		if !isSeal || each.Err != nil {
			each.company = seals
			tracks = append(tracks, each)
			continue
		}
		content, _ := seal.Read(each.Open) // without its seal, a track is any other system's
		switch st, err := seal.Open(content); {
		case err == nil && st.Session != nil:
			seals.byStem[stem] = &sealFacts{session: st.Record().Session, name: st.Name, hash: seal.Hash(content), trackSHA256: st.TrackSHA256}
			seals.tracks[st.TrackSHA256], seals.superseded[st.Decision.Supersedes] = true, true
		case err != nil && st.Format != "":
			seals.byStem[stem] = nil
		}
	}
	return tracks
}

// sealOf returns the seal of the track with that name and hash, or nil if it has none. It fails if the track must not be imported.
func (seals *sealsBeside) sealOf(name, sha256 string) (*sealFacts, error) {
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	its, isSealed := seals.byStem[stem]
	if !isSealed && !seals.tracks[sha256] {
		return nil, nil
	}
	if its == nil || its.trackSHA256 != sha256 {
		return nil, errContradictsSeal
	}
	if added, ok := strings.CutPrefix(filepath.Base(stem), its.name); !ok || added != "" && !strings.ContainsAny(added[:1], " (") { // a second download has " (1)"
		return nil, errContradictsSeal
	}
	if seals.superseded[its.hash] {
		return nil, ErrSuperseded
	}
	return its, nil
}

// ImportSource is [Archive.Import] for one of several files, with what is given for them all. A track of
// examtrack's own must match the seal beside it, which also gives its name and its attempt. One that
// this archive has recorded is there already. It fails with [ErrSuperseded], or with the source's own error.
func (a *Archive) ImportSource(ctx context.Context, given Foreign, source Source, actor string) (s exam.Session, added bool, err error) {
	given.FileName, given.Open = source.Name, source.Open
	if source.Err != nil {
		return s, false, source.Err
	}
	if source.company == nil {
		return a.Import(ctx, given, actor)
	}
	file := &foreignFile{open: source.Open}
	defer file.close()
	sha256, err := hashOf(file.copyTo)
	if err != nil {
		return s, false, err
	}
	its, err := source.company.sealOf(source.Name, sha256)
	if err != nil {
		return s, false, err
	}
	if its != nil && given.CandidateID == "" && given.Serial == "" {
		given.Name, given.IDType, given.Attempt = cmp.Or(given.Name, its.session.Name), cmp.Or(given.IDType, its.session.IDType), its.session.Attempt
	}
	if recorded := a.recordedAs(ctx, given, sha256); recorded != nil {
		return *recorded, false, nil
	}
	return a.Import(ctx, given, actor)
}

// recordedAs returns the stored exam that has, or once had, that very track file under that name.
func (a *Archive) recordedAs(ctx context.Context, f Foreign, sha256 string) *exam.Session {
	named, err := f.identify()
	if err != nil {
		return nil // the import says what is wrong
	}
	attempts, _ := a.DB.Sessions(ctx, exam.Filter{CandidateID: named.CandidateID, Serial: named.Serial, Vehicle: named.Vehicle}) // likewise
	for _, s := range attempts.Sessions {
		record, _ := a.DB.Record(ctx, s.ID)
		hadScore := func(r exam.Revision) bool { return r.Score != nil && *r.Score == *named.Score }
		if record.Summary.TrackSHA256 == sha256 && (named.Score == nil || slices.ContainsFunc(record.Revisions, hadScore)) {
			return &s
		}
	}
	return nil
}
