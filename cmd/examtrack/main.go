// Command examtrack records the tracks of driving exams.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	_ "time/tzdata" // in-car computers often have no zone files

	"github.com/spf13/cobra"

	"examtrack/internal/host/install"
)

func main() { os.Exit(run()) }

// release is set by the release script.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return info.Main.Version
	}
	return release
}

// errReported fails a command that has already said why.
var errReported = errors.New("failed")

// usageError is a wrong flag or argument.
type usageError struct{ error }

func run() int {
	root := &cobra.Command{
		Use:           "examtrack",
		Short:         "Record, check and prove the tracks of driving exams",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.CompletionOptions.HiddenDefaultCmd = true
	root.AddCommand(
		demoCommand(), serveCommand(), simulateCommand(),
		decodeCommand(), convertCommand(), checkCommand(), measureCommand(),
		importCommand(), exportCommand(), backupCommand(), restoreCommand(), keyCommand(), verifyCommand(),
		userCommand(), tokenCommand(), doctorCommand(), serviceCommand(),
		centreCommand(), vehicleCommand(),
	)

	root.PersistentFlags().String("config", "", "the settings file (default: the service's, if there is one)")

	root.PersistentFlags().Bool(install.ServiceFlag, false, "")
	cobra.CheckErr(root.PersistentFlags().MarkHidden(install.ServiceFlag))

	// Whatever fails before a command runs is wrong usage.
	running := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := applySettings(cmd)
		if err == nil {
			err = cmd.ValidateRequiredFlags()
		}
		running = err == nil
		return err
	}
	cmd, err := root.ExecuteC()
	_, wrongUsage := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errReported):
		return 1
	case wrongUsage || !running:
		fmt.Fprintf(os.Stderr, "examtrack: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return 2
	}
	fmt.Fprintln(os.Stderr, "examtrack:", err)
	return 1
}

// group returns a command that only holds others.
func group(name, help string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: help, Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		return usageError{errors.New("a subcommand is needed")}
	}}
	cmd.AddCommand(commands...)
	return cmd
}
