package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/internal/fleet"
	"examtrack/internal/host/install"
	"examtrack/internal/host/settings"
)

func serviceCommand() *cobra.Command {
	installCmd := &cobra.Command{
		Use:   "install [--source SRC --vehicle NUMBER ... | --centre ...]",
		Short: "Start the recorder, or a centre, now and at every boot",
		Long: "Start the recorder, or a centre, now and at every boot.\n\n" +
			"It takes the flags of serve, or with --centre those of centre. It checks them, and then writes them into " + install.SettingsPath() + ".",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return installService(cmd.Context(), cmd.Flags()) },
	}
	installCmd.Flags().Bool("centre", false, "set up a centre, and not a car's recorder (default: as it is set up now)")
	installCmd.Flags().AddFlagSet(flagsOf(&serveOptions{}))
	installCmd.Flags().AddFlagSet(flagsOf(&centreOptions{}))

	return group("service", "Run the recorder or a centre as a service of systemd or Windows", installCmd, &cobra.Command{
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

// serviceOptions are those of a command that a service can run.
type serviceOptions interface {
	addFlags(*pflag.FlagSet)
	// plan says what the service needs of the machine. It fails for settings with which the command would not start.
	plan() (install.Plan, error)
}

func flagsOf(o serviceOptions) *pflag.FlagSet {
	flags := pflag.NewFlagSet("service", pflag.ContinueOnError)
	o.addFlags(flags)
	return flags
}

// installService changes nothing until the settings have been read as the service will read them, and checked.
func installService(ctx context.Context, given *pflag.FlagSet) error {
	if given.Changed("config") {
		return usageError{fmt.Errorf("the service reads %s; copy your file there", install.SettingsPath())}
	}
	if err := install.Check(); err != nil {
		return err
	}
	isCentre, _ := given.GetBool("centre") // the command has it
	var options serviceOptions = &serveOptions{}
	if isCentre || !given.Changed("centre") && install.IsCentre() {
		options = &centreOptions{}
	}
	flags := flagsOf(options)
	text, err := newSettings(given, flags)
	if err != nil {
		return err
	}
	file, err := settings.Parse(install.SettingsPath(), text, settingKeys())
	if err := cmp.Or(err, file.ApplyAlone(flags, settingKeys())); err != nil {
		return usageError{err}
	}
	plan, err := options.plan()
	if err == nil {
		plan.Settings = text
		err = plan.Check(ctx)
	}
	if err != nil {
		return usageError{fmt.Errorf("%w\nNothing was changed", err)}
	}
	if err := install.Install(ctx, plan); err != nil {
		return err
	}
	fmt.Println("settings:", install.SettingsPath())
	return printServiceStatus(ctx)
}

// newSettings returns the text of the service's settings with the given flags in it. Each must be one of known.
func newSettings(given, known *pflag.FlagSet) (string, error) {
	text, err := install.Settings()
	given.Visit(func(flag *pflag.Flag) {
		switch {
		case err != nil || flag.Name == "centre":
		case known.Lookup(flag.Name) != nil:
			text, err = settings.With(text, flag)
		case known.Lookup("source") != nil:
			err = usageError{fmt.Errorf("--%s is for a centre; add --centre", flag.Name)}
		default:
			err = usageError{fmt.Errorf("--%s is for a car's recorder, and this sets up a centre; --centre=false sets up a recorder", flag.Name)}
		}
	})
	return text, err
}

func (o *hostOptions) plan(reads map[string]string) (install.Plan, error) {
	reads["tls-cert"], reads["tls-key"] = o.tlsCert, o.tlsKey
	maps.DeleteFunc(reads, func(_, path string) bool { return path == "" })
	_, _, err := o.endpoint()
	return install.Plan{Data: string(o.data), LogFile: o.logFile, Reads: reads}, err
}

func (o *serveOptions) plan() (install.Plan, error) {
	if o.source == "" || o.recorder.Vehicle == "" {
		return install.Plan{}, errors.New("give --source and --vehicle, or set them in " + install.SettingsPath() + "; for a centre, give --centre")
	}
	source, err := o.open() // which connects to nothing yet
	if err == nil {
		err = o.checkCorrections(source)
	}
	if err == nil && o.join != "" {
		_, err = fleet.ReadJoin(o.join, o.recorder.Vehicle)
	}
	plan, planErr := o.hostOptions.plan(map[string]string{"join": o.join})
	return plan, cmp.Or(err, planErr)
}

func (o *centreOptions) plan() (install.Plan, error) {
	plan, err := o.hostOptions.plan(map[string]string{"nats-ca": o.caFile})
	plan.IsCentre = true
	return plan, cmp.Or(o.readCA(), err)
}
