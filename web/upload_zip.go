package web

import (
	"archive/zip"
	"io"

	"examtrack/exam"
)

// The limits of a ZIP, which keep a small one from taking the memory or the processor.
const (
	maxZipEntries   = 50_000
	maxZipDirectory = 8 << 20
	// A ZIP may unpack to so many times its size, and a little more. A real track packs to about a sixth.
	maxUnpackRatio, unpackAllowance = 50, 64 << 20
)

// unzip fails with an [exam.Error] whose Field is the file's name.
func (f uploaded) unzip() (*zip.Reader, error) {
	refusal := func(code exam.Code, reason, format string, args ...any) error {
		e := exam.Errorf(code, reason, format, args...)
		e.Field = f.name
		return e
	}
	tooLarge := refusal(exam.TooLarge, "zip_too_large", "a ZIP can hold up to %d files, and unpack to %d times its size", maxZipEntries, maxUnpackRatio)
	budget := &budgetedReader{ReaderAt: f.content, left: maxZipDirectory}
	zipped, err := zip.NewReader(budget, f.content.Size())
	switch {
	case budget.left < 0 || zipped != nil && len(zipped.File) > maxZipEntries:
		return nil, tooLarge
	case zipped == nil: // an odd path in it is harmless, because nothing is unpacked to a disk
		return nil, refusal(exam.Invalid, "no_zip", "the file is cut off or is no ZIP: %v", err)
	}
	budget.isLifted = true
	left := uint64(f.content.Size())*maxUnpackRatio + unpackAllowance
	for _, entry := range zipped.File { // the reader holds each entry to its size
		if entry.UncompressedSize64 > left {
			return nil, tooLarge
		}
		left -= entry.UncompressedSize64
	}
	return zipped, nil
}

// budgetedReader bounds what is read of a ZIP's directory, all of which is kept in memory.
type budgetedReader struct {
	io.ReaderAt
	left     int
	isLifted bool
}

func (r *budgetedReader) ReadAt(p []byte, offset int64) (int, error) {
	if !r.isLifted {
		if r.left -= len(p); r.left < 0 {
			return 0, errUploadTooLarge
		}
	}
	return r.ReaderAt.ReadAt(p, offset)
}
