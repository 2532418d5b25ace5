package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"

	"examtrack/internal/archive"
	"examtrack/internal/clock"
	"examtrack/internal/host/install"
	"examtrack/internal/host/logging"
	"examtrack/web"
)

// These keep the promise that SIGTERM ends the process within 2 s, even if the disk or the log hangs.
const (
	exitTime = 1700 * time.Millisecond
	logTime  = 100 * time.Millisecond
)

// hostOptions are common to the commands that keep running and serve pages.
type hostOptions struct {
	archiveOptions
	listen          string
	tlsCert, tlsKey string
	logFile         string
	retentionDays   uint16
	rules           archive.Rules
}

func (o *hostOptions) addFlags(flags *pflag.FlagSet) {
	o.archiveOptions.addFlags(flags)
	addressFlag(flags, &o.listen, "listen", "127.0.0.1:8080", "the address of the pages and the API")
	fileFlag(flags, &o.tlsCert, "tls-cert", "serve HTTPS with this PEM certificate")
	fileFlag(flags, &o.tlsKey, "tls-key", "the PEM key of --tls-cert")
	flags.Uint16Var(&o.retentionDays, "retention-days", 0, "remove exams that are older than this, and have been stored that long; 0 keeps all")
	parsedFlag(flags, &o.rules.PassMark, "pass-mark", "N", "", "let the pages say passed or failed: 80 or 90, by subject and vehicle class", passMark)
	flags.BoolVar(&o.rules.LockScores, "lock-scores", false, "let nobody change a sealed score; the exam can only be voided and retaken")
	fileFlag(flags, &o.logFile, "log-file", "log to this file, kept under 10 MB, and not to standard error")
}

// host is an open data folder, and the tasks that run on it.
type host struct {
	logger    *slog.Logger
	clock     clock.Clock
	archive   *archive.Archive
	web       web.Config
	serveWeb  func(context.Context, net.Listener, web.Config) error
	readClock func() (clock.Reading, bool) // for retention
	tasks     []func(context.Context) error
}

// background adds a task that cannot fail.
func (h *host) background(task func(context.Context)) {
	h.tasks = append(h.tasks, func(ctx context.Context) error { task(ctx); return nil })
}

// run opens the data folder, lets setUp add to the host, and serves until it is told to stop.
func (o *hostOptions) run(cmd *cobra.Command, setUp func(context.Context, *host) error) error {
	log, err := o.openLog()
	if err != nil {
		return err
	}
	signal.Ignore(syscall.SIGPIPE) // or a log whose reader has gone would end the process
	logger := logging.NeverWait(logging.New(log))
	program := func(ctx context.Context) error {
		defer logging.Flush(logger, logTime) // here, because a Windows service exits as soon as this fails
		err := o.serve(ctx, logger, setUp)
		if err != nil && o.logFile != "" {
			logger.Error("examtrack ends", "error", err)
		}
		return err
	}
	if cmd.Flags().Changed(install.ServiceFlag) {
		return install.Supervise(cmd.Context(), program)
	}
	return program(cmd.Context())
}

// openLog falls back on the journal under systemd, where a car must record whatever its settings say of the log.
func (o *hostOptions) openLog() (io.Writer, error) {
	if o.logFile == "" {
		return os.Stderr, nil
	}
	file := &logging.File{Path: o.logFile}
	_, err := file.Write(nil)
	switch {
	case err == nil:
		return file, nil
	case install.UnderSystemd():
		fmt.Fprintf(os.Stderr, "examtrack: --log-file: %v; the log goes to the journal\n", err)
		return os.Stderr, nil
	}
	return nil, fmt.Errorf("--log-file: %w", err)
}

func (o *hostOptions) serve(ctx context.Context, logger *slog.Logger, setUp func(context.Context, *host) error) (err error) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer context.AfterFunc(ctx, func() {
		time.Sleep(exitTime)
		logger.Error("gave up waiting for the disk")
		logging.Flush(logger, logTime)
		os.Exit(1)
	})()

	unlock, err := o.data.Lock()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	listener, scheme, err := o.openListener()
	if err != nil {
		return err
	}
	defer listener.Close()
	h := &host{logger: logger, clock: clock.System()}
	config := o.config()
	config.Logger, config.Clock, config.OwnRules = logger, h.clock, o.rules
	h.archive, err = archive.OpenDespiteDamage(ctx, o.data, config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, h.archive.DB.Close()) }()
	h.web = web.Config{Archive: h.archive, Accounts: o.data.Accounts(), Logger: logger}
	h.background(h.archive.Run)
	if err := setUp(ctx, h); err != nil {
		return err
	}
	h.background(func(ctx context.Context) {
		h.archive.Retain(ctx, time.Duration(o.retentionDays)*24*time.Hour, h.readClock)
	})
	running, ctx := errgroup.WithContext(ctx)
	for _, task := range h.tasks {
		running.Go(func() error { return task(ctx) })
	}
	running.Go(func() error { return h.serveWeb(ctx, listener, h.web) })
	fmt.Printf("%s://%s/\n", scheme, listener.Addr())
	logger.Info("examtrack runs", "version", version(), "address", listener.Addr().String())
	install.Ready()
	return running.Wait()
}

// endpoint returns where the pages are served, and with which certificate if any. It opens nothing.
func (o *hostOptions) endpoint() (address *net.TCPAddr, certificates []tls.Certificate, err error) {
	if address, err = net.ResolveTCPAddr("tcp", o.listen); err != nil {
		return nil, nil, usageError{fmt.Errorf("--listen: %w", err)}
	}
	if err := web.CheckAddress(address, o.data.Accounts()); err != nil || o.tlsCert == "" && o.tlsKey == "" {
		return address, nil, err
	}
	certificate, err := tls.LoadX509KeyPair(o.tlsCert, o.tlsKey)
	if err != nil {
		return nil, nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
	}
	return address, []tls.Certificate{certificate}, nil
}

func (o *hostOptions) openListener() (listener net.Listener, scheme string, err error) {
	address, certificates, err := o.endpoint()
	if err != nil {
		return nil, "", err
	}
	if listener, err = net.ListenTCP("tcp", address); err != nil {
		return nil, "", fmt.Errorf("%w; choose another address with --listen", err)
	}
	if certificates != nil {
		return tls.NewListener(listener, &tls.Config{Certificates: certificates}), "https", nil
	}
	return listener, "http", nil
}
