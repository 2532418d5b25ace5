package seal

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"examtrack/internal/format/textfile"
)

// VerifyPath checks a folder, a ZIP, or one track file or seal with its partner.
// It fails if there is nothing that it can check. What is wrong with a file is in the verdict.
func VerifyPath(name string, trust Trust) (Verdict, error) {
	info, err := os.Stat(name)
	if err != nil {
		return Verdict{}, err
	}
	var files map[string]Opener
	switch {
	case info.IsDir():
		files, err = folderFiles(name)
	case strings.EqualFold(filepath.Ext(name), ".zip"):
		archive, openErr := zip.OpenReader(name)
		if openErr != nil {
			return Verdict{}, fmt.Errorf("%s is cut off or is no ZIP: %w", name, openErr)
		}
		defer archive.Close()
		files, err = FilesIn(&archive.Reader)
	default:
		files = pairOf(name)
	}
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verify(files, trust)
	if len(verdict.Outcomes) == 0 {
		return verdict, errors.New(name + " holds no track file and no seal")
	}
	return verdict, nil
}

func opener(name string) Opener { return func() (io.ReadCloser, error) { return os.Open(name) } }

func folderFiles(dir string) (map[string]Opener, error) {
	files := map[string]Opener{}
	return files, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = opener(filepath.Join(dir, name))
		}
		return err
	})
}

// FilesIn returns the files of a ZIP by their slashed paths. It fails with a [Problem] if two have the same.
func FilesIn(archive *zip.Reader) (map[string]Opener, error) {
	files := map[string]Opener{}
	for _, f := range archive.File {
		name := textfile.ZipName(f.Name)
		if files[name] != nil {
			return nil, problemAbout("twice", "the ZIP holds %s twice, so nobody can tell which one is unpacked", name)
		}
		if !strings.HasSuffix(name, "/") {
			files[name] = f.Open
		}
	}
	return files, nil
}

func pairOf(name string) map[string]Opener {
	files := map[string]Opener{filepath.Base(name): opener(name)}
	for _, ending := range []string{".txt", Ending} {
		partner := strings.TrimSuffix(name, filepath.Ext(name)) + ending
		if _, err := os.Stat(partner); err == nil {
			files[filepath.Base(partner)] = opener(partner)
		}
	}
	return files
}
