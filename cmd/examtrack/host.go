package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"

	"examtrack/internal/archive"
	"examtrack/internal/datadir"
	"examtrack/internal/logging"
	"examtrack/web"
)

// exitTime keeps the promise that SIGTERM ends the process within 2 s, even if the disk hangs.
const exitTime = 1800 * time.Millisecond

// hostOptions are common to the commands that keep running and serve pages.
type hostOptions struct {
	data   datadir.Dir
	zone   *time.Location
	listen string
}

func (o *hostOptions) addFlags(flags *pflag.FlagSet) {
	dataFlag(flags, &o.data)
	zoneFlag(flags, &o.zone)
	flags.StringVar(&o.listen, "listen", "127.0.0.1:8080", "the address of the pages and the API")
}

// host is an open data folder, and the tasks that run on it.
type host struct {
	logger   *slog.Logger
	archive  *archive.Archive
	setAside string
	web      web.Config
	tasks    []func(context.Context) error
}

// background adds a task that cannot fail.
func (h *host) background(task func(context.Context)) {
	h.tasks = append(h.tasks, func(ctx context.Context) error { task(ctx); return nil })
}

// run opens the data folder, lets setUp add to the host, and serves until a signal comes.
func (o *hostOptions) run(ctx context.Context, setUp func(context.Context, *host) error) (err error) {
	logger := logging.New(os.Stderr)
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(ctx, func() {
		time.Sleep(exitTime)
		logger.Error("gave up waiting for the disk")
		os.Exit(1)
	})()

	unlock, err := o.data.Lock()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", o.listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	db, setAside, err := o.data.OpenOrSetAside(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if setAside != "" {
		logger.Error("the database was damaged, and is set aside", "folder", setAside)
	}

	h := &host{logger: logger, setAside: setAside}
	h.archive = &archive.Archive{DB: db, Exports: o.data.Exports(), Zone: o.zone, Logger: logger}
	h.web = web.Config{Archive: h.archive, Logger: logger}
	h.background(h.archive.Run)
	if err := setUp(ctx, h); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, task := range h.tasks {
		group.Go(func() error { return task(ctx) })
	}
	group.Go(func() error { return web.Serve(ctx, listener, h.web) })
	fmt.Printf("http://%s/\n", listener.Addr())
	return group.Wait()
}
