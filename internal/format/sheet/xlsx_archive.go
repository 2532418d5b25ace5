package sheet

import (
	"archive/zip"
	"bytes"
	"io"
	"path"
	"strings"

	"golang.org/x/net/html/charset"
)

// archive is the ZIP that holds the XML parts of an .xlsx file. It remembers its first error.
type archive struct {
	parts    map[string]*zip.File
	unpacked uint64
	err      error
}

func openArchive(data []byte) (*archive, error) {
	// The ZIP reader takes memory for every entry, so their marks are counted first.
	if bytes.Count(data, []byte("PK\x01\x02")) > 10*maxSheets {
		return nil, ErrTooLarge
	}
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, ErrDamaged
	}
	a := &archive{parts: map[string]*zip.File{}}
	for _, file := range files.File {
		a.parts[partName(file.Name)] = file
	}
	return a, nil
}

func partName(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

// walk reports whether the part is there and is sound XML.
func (a *archive) walk(name string, read func(*xmlReader)) (sound bool) {
	file := a.parts[name]
	if file == nil || a.err != nil {
		return false
	}
	// The ZIP reader fails on an entry that is longer than it says. A packed size
	// counts too, since many sheets can name one entry that unpacks to nothing.
	size := max(file.UncompressedSize64, file.CompressedSize64)
	if size > maxUnpacked-a.unpacked {
		a.err = ErrTooLarge
		return false
	}
	a.unpacked += size
	content, err := file.Open()
	if err != nil {
		a.err = ErrDamaged
		return false
	}
	defer content.Close()
	x := newXMLReader(content, charset.NewReaderLabel)
	read(x)
	// The checksum comes last. If it is wrong, no row can be trusted.
	if _, err := io.Copy(io.Discard, content); err != nil {
		a.err = ErrDamaged
	}
	return !x.damaged() && file.UncompressedSize64 > 0
}

// walkWhole is for a part that may be missing, but on which every sheet depends if it is there.
func (a *archive) walkWhole(name string, read func(*xmlReader)) {
	if a.parts[name] != nil && !a.walk(name, read) && a.err == nil {
		a.err = ErrDamaged
	}
}

// links leads from a part to those that it refers to.
type links struct {
	byID   map[string]string
	byType map[string]string // by the last word of the type, such as "styles"
}

func (a *archive) linksOf(part string) links {
	const longestName = 1024
	found := links{map[string]string{}, map[string]string{}}
	folder, file := path.Split(part)
	a.walkWhole(folder+"_rels/"+file+".rels", func(x *xmlReader) {
		for link := range x.elements("Relationship") {
			target := strings.ReplaceAll(link.attribute("Target"), `\`, "/")
			if !path.IsAbs(target) {
				target = folder + target
			}
			if len(target) <= longestName && len(found.byID)+len(found.byType) < 4*maxSheets {
				found.byID[link.attribute("Id")] = partName(target)
				found.byType[path.Base(link.attribute("Type"))] = partName(target)
			}
		}
	})
	return found
}
