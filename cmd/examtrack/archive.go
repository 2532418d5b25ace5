package main

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/spf13/pflag"

	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/host/logging"
	"examtrack/storage"
)

// archiveOptions are common to the commands that work on the archive, also beside a running recorder.
type archiveOptions struct {
	data datadir.Dir
	zone *time.Location
}

func (o *archiveOptions) addFlags(flags *pflag.FlagSet) {
	dataFlag(flags, &o.data)
	zoneFlag(flags, &o.zone)
}

func (o *archiveOptions) with(ctx context.Context, open func(datadir.Dir, context.Context) (*storage.DB, error), use func(*archive.Archive) error) error {
	db, err := open(o.data, ctx)
	if err != nil {
		return err
	}
	a, err := archive.New(db, o.data, archive.Config{Zone: o.zone, Logger: logging.New(os.Stderr)})
	if err == nil {
		err = use(a)
	}
	return errors.Join(err, db.Close())
}
