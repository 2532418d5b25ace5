package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/internal/fleet"
	"examtrack/internal/host/install"
	"examtrack/internal/host/settings"
)

func serviceCommand() *cobra.Command {
	installCmd := &cobra.Command{
		Use:   "install [--source SRC --vehicle NUMBER ...]",
		Short: "Start the recorder now and at every boot",
		Long:  "Start the recorder now and at every boot.\n\nIt takes the flags of serve, and writes them into " + install.SettingsPath() + ".",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return installService(cmd.Context(), cmd.Flags()) },
	}
	new(serveOptions).addFlags(installCmd.Flags())

	return group("service", "Run the recorder as a service of systemd or Windows", installCmd, &cobra.Command{
		Use: "uninstall", Short: "Stop and remove the service; the data and the settings stay", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := install.Check(); err != nil {
				return err
			}
			return install.Uninstall(cmd.Context())
		},
	}, &cobra.Command{
		Use: "status", Short: "Say whether the service runs; exit 1 if not", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return printServiceStatus(cmd.Context()) },
	})
}

func printServiceStatus(ctx context.Context) error {
	text, running := install.Status(ctx)
	fmt.Println("examtrack:", text)
	if !running {
		return errReported
	}
	return nil
}

func installService(ctx context.Context, given *pflag.FlagSet) error {
	if given.Changed("config") {
		return usageError{fmt.Errorf("the service reads %s; copy your file there", install.SettingsPath())}
	}
	if err := install.Check(); err != nil {
		return err
	}
	text, err := install.Settings()
	given.Visit(func(flag *pflag.Flag) {
		if err == nil {
			text, err = settings.With(text, flag)
		}
	})
	if err == nil {
		err = install.WriteSettings(text)
	}
	if err != nil {
		return err
	}

	// Read it back as the service will, so that a mistake shows here and not in a log.
	var o serveOptions
	flags := pflag.NewFlagSet("serve", pflag.ContinueOnError)
	o.addFlags(flags)
	file, err := settings.Load(install.SettingsPath(), settingKeys())
	if err := cmp.Or(err, file.Apply(flags, settingKeys())); err != nil {
		return usageError{err}
	}
	if o.source == "" || o.recorder.Vehicle == "" {
		return usageError{errors.New("give --source and --vehicle, or set them in " + install.SettingsPath())}
	}
	if _, err := fleet.ReadJoin(o.join, o.recorder.Vehicle); o.join != "" && err != nil {
		return usageError{err}
	}
	if err := install.Install(ctx, string(o.data)); err != nil {
		return err
	}
	fmt.Println("settings:", install.SettingsPath())
	return printServiceStatus(ctx)
}
