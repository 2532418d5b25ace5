package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"golang.org/x/term"

	"examtrack/internal/format/gnsslog"
)

// memoryForALog is a hint to the collector, for when many epochs wait for a date.
const memoryForALog = 16 << 20

// withLog opens a log for use, which may read it again, and then counts the skipped lines.
func withLog(name string, again bool, options gnsslog.Options, use func(*gnsslog.Log) error) error {
	debug.SetMemoryLimit(memoryForALog)
	skipped, err := useLog(name, again, options, progressLine(), use)
	fmt.Fprint(os.Stderr, skipped)
	return err
}

// useLog is withLog that returns its line about the skipped ones, if it has any.
func useLog(name string, again bool, options gnsslog.Options, progress io.Writer, use func(*gnsslog.Log) error) (skipped string, err error) {
	file, err := openLogFile(name, again, progress)
	if err != nil {
		return "", err
	}
	log := gnsslog.New(file.Rewind, options)
	if err = errors.Join(use(log), file.Close()); err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	if skipped = log.Survey.Skipped(); skipped != "" {
		skipped = fmt.Sprintf("%s: %s\n", name, skipped)
	}
	return skipped, err
}

// progressLine returns standard error if that is a terminal, and otherwise nil.
func progressLine() io.Writer {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		return os.Stderr
	}
	return nil
}

// logFile is a log on disk or on standard input.
type logFile struct {
	name     string
	file     *os.File
	size     int64 // zero if unknown
	seekable bool
	spooled  bool
	progress io.Writer
}

// openLogFile opens a file, or standard input for "-". To be read more than once,
// a pipe is first copied to a temporary file. Progress may be nil.
func openLogFile(name string, again bool, progress io.Writer) (*logFile, error) {
	f := &logFile{name: name, file: os.Stdin, progress: progress}
	if name != "-" {
		var err error
		if f.file, err = os.Open(name); err != nil {
			return nil, err
		}
	}
	info, err := f.file.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = fmt.Errorf("%s is a folder, not a file", name)
	case info.Mode().IsRegular():
		f.size, f.seekable = info.Size(), true
	case again:
		err = f.spool()
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *logFile) spool() error {
	copied, err := os.CreateTemp("", "examtrack-*")
	if err != nil {
		return err
	}
	pipe := f.file
	defer pipe.Close()
	source := f.watch(pipe)
	// Unix frees it however the process ends; Windows refuses, and Close tries again.
	f.file, f.seekable, f.spooled = copied, true, os.Remove(copied.Name()) != nil
	f.size, err = io.Copy(copied, source)
	return err
}

// Rewind returns the bytes from the start.
func (f *logFile) Rewind() (io.Reader, error) {
	if f.seekable {
		// Only as far as it reached at first, so that each pass sees the same log even if it grows.
		return f.watch(io.NewSectionReader(f.file, 0, f.size)), nil
	}
	return f.watch(f.file), nil
}

// Close closes the file and clears the progress line.
func (f *logFile) Close() error {
	if f.progress != nil {
		fmt.Fprintf(f.progress, "\r%60s\r", "")
	}
	err := f.file.Close()
	if f.spooled {
		err = errors.Join(err, os.Remove(f.file.Name()))
	}
	return err
}

func (f *logFile) watch(r io.Reader) io.Reader {
	if f.progress == nil {
		return r
	}
	return &progressReader{Reader: r, file: f, shownAt: time.Now()}
}

type progressReader struct {
	io.Reader
	file    *logFile
	read    int64
	shownAt time.Time
}

func (p *progressReader) Read(b []byte) (int, error) {
	n, err := p.Reader.Read(b)
	p.read += int64(n)
	if time.Since(p.shownAt) > 250*time.Millisecond {
		p.shownAt = time.Now()
		share := ""
		if p.file.size > 0 {
			share = fmt.Sprintf(" (%d%%)", 100*p.read/p.file.size)
		}
		fmt.Fprintf(p.file.progress, "\r%.20s: %d MB%s   ", filepath.Base(p.file.name), p.read>>20, share)
	}
	return n, err
}
