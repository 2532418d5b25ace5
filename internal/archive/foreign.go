package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"strings"

	"examtrack/internal/archive/seal"
	"examtrack/internal/format/textfile"
)

// Source is one file to import. Err says why it cannot be opened.
type Source struct {
	Name string
	Open func() (io.ReadCloser, error)
	Err  error
	Size uint64

	company *sealsBeside // nil for a file that was named alone
}

// Sources yields the files that an argument names: itself, the track files in a folder or a ZIP, or the
// matches of a pattern that no shell has expanded. A source can be opened until the next one is yielded.
func Sources(argument string) iter.Seq[Source] {
	return func(yield func(Source) bool) {
		names := []string{argument}
		if _, err := os.Stat(argument); err != nil {
			if matches, _ := filepath.Glob(argument); len(matches) > 0 { // or else its own error names it
				names = matches
			}
		}
		for _, name := range names {
			if !sourcesAt(name, yield) {
				return
			}
		}
	}
}

func sourcesAt(name string, yield func(Source) bool) (more bool) {
	info, err := os.Stat(name)
	var sources []Source
	switch {
	case err != nil:
	case info.IsDir():
		sources, err = folderSources(name)
	case strings.EqualFold(filepath.Ext(name), ".zip"):
		var zipped *zip.ReadCloser
		if zipped, err = zip.OpenReader(name); zipped != nil { // an odd path in it is harmless here
			defer zipped.Close()
			sources, err = ZipSources(name, &zipped.Reader), nil
		}
	default:
		return yield(fileSource(name, info))
	}
	if sources = WithSeals(sources); err == nil && len(sources) == 0 {
		err = errors.New("it holds no .txt file")
	}
	if err != nil {
		return yield(Source{Name: name, Err: err})
	}
	for _, source := range sources {
		if !yield(source) {
			return false
		}
	}
	return true
}

// LooseSource returns the source of a file of that size.
func LooseSource(name string, size int64, open func() (io.ReadCloser, error)) Source {
	return sized(Source{Name: name, Open: open}, uint64(size))
}

// isTrackOrSeal leaves out indexes, and what file managers leave.
func isTrackOrSeal(slashed string) bool {
	base := path.Base(slashed)
	return (strings.EqualFold(path.Ext(base), ".txt") || path.Ext(base) == seal.Ending) && !strings.HasPrefix(base, ".")
}

func fileSource(name string, info fs.FileInfo) Source {
	if !info.Mode().IsRegular() { // a pipe can be read only once
		file, err := os.Open(name)
		if err != nil {
			return Source{Name: name, Err: err}
		}
		defer file.Close()
		return Spooled(name, file)
	}
	return LooseSource(name, info.Size(), func() (io.ReadCloser, error) { return os.Open(name) })
}

// Spooled returns a source that holds in memory what can be read only once.
func Spooled(name string, r io.Reader) Source {
	data, err := io.ReadAll(io.LimitReader(r, MaxImport+1))
	return sized(Source{Name: name, Open: InMemory(data), Err: err}, uint64(len(data)))
}

// InMemory opens bytes as a file to import.
func InMemory(data []byte) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
}

func sized(s Source, size uint64) Source {
	if s.Size = size; size > MaxImport {
		s.Err = ErrTooLarge
	}
	return s
}

func folderSources(dir string) (sources []Source, err error) {
	err = filepath.WalkDir(dir+string(filepath.Separator), func(name string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.IsDir() || !isTrackOrSeal(filepath.ToSlash(name))) {
			return nil
		}
		var info fs.FileInfo
		if err == nil {
			info, err = os.Stat(name)
		}
		if err != nil { // one that cannot be read must not keep the others out
			sources = append(sources, Source{Name: name, Err: err})
		} else if info.Mode().IsRegular() {
			sources = append(sources, fileSource(name, info))
		}
		return nil
	})
	return sources, err
}

// ZipSources returns the track files and seals in a ZIP of that name.
func ZipSources(name string, zipped *zip.Reader) (sources []Source) {
	for _, entry := range zipped.File {
		if inner := textfile.ZipName(entry.Name); isTrackOrSeal(inner) && !strings.HasSuffix(inner, "/") {
			sources = append(sources, sized(Source{Name: fmt.Sprintf("%s/%s", name, inner), Open: entry.Open}, entry.UncompressedSize64))
		}
	}
	return sources
}
