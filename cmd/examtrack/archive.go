package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/host/logging"
	"examtrack/storage"
)

// byCommandLine is the actor of what a command does.
const byCommandLine = "(command line)"

// archiveOptions are common to the commands that work on the archive, also beside a running recorder.
type archiveOptions struct {
	data datadir.Dir
	zone *time.Location
}

func (o *archiveOptions) addFlags(flags *pflag.FlagSet) {
	dataFlag(flags, &o.data)
	zoneFlag(flags, &o.zone)
}

func (o *archiveOptions) config() archive.Config {
	return archive.Config{Zone: o.zone, Logger: logging.New(os.Stderr), CarKeys: centre.Registry(o.data.Vehicles()).Keys}
}

// writing opens the archive, making it if need be.
func (o *archiveOptions) writing(ctx context.Context, use func(*archive.Archive) error) error {
	db, err := o.data.Open(ctx)
	if err != nil {
		return err
	}
	a, err := archive.New(ctx, db, o.data, o.config())
	if err == nil {
		err = use(a)
	}
	return errors.Join(err, db.Close())
}

// reading opens an archive that exists. It can seal what is still due, unless the folder is a backup, is read-only or is damaged.
func (o *archiveOptions) reading(ctx context.Context, use func(*archive.Archive) error) error {
	inUse := o.data.Writable() && !o.data.IsBackup()
	if inUse {
		db, err := o.data.OpenExisting(ctx)
		if errors.Is(err, storage.ErrNewer) {
			return err
		}
		if err == nil {
			a, err := archive.New(ctx, db, o.data, o.config())
			if err != nil {
				a = archive.ToRead(ctx, db, o.data, o.config(), true) // it can be read without its key
			}
			return errors.Join(use(a), db.Close())
		}
	}
	db, release, err := o.data.OpenToRead(ctx)
	if err != nil {
		return err
	}
	return errors.Join(use(archive.ToRead(ctx, db, o.data, o.config(), inUse)), release())
}

// noteIfNew speaks up for a mistyped --data. It is no error, because accounts and cars may be added before the first start.
func noteIfNew(data datadir.Dir) {
	if _, err := os.Stat(string(data)); errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintf(os.Stderr, "examtrack: %s is a new data folder; if examtrack runs already, name its folder with --data\n", data)
	}
}

// audit notes a change that has been made. A database that takes no entry must not keep an admin from shutting somebody out.
func audit(ctx context.Context, data datadir.Dir, action, detail string) {
	address, _, _ := strings.Cut(os.Getenv("SSH_CLIENT"), " ")
	db, err := data.Open(ctx)
	if err == nil {
		err = db.Audit(ctx, exam.AuditEntry{At: time.Now(), Actor: byCommandLine, Action: action, Detail: detail, Address: address})
		err = errors.Join(err, db.Close())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "examtrack: it is done, but is missing from the audit log:", err)
	}
}
