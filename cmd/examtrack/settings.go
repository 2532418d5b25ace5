package main

import (
	"cmp"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"examtrack/internal/host/install"
	"examtrack/internal/host/settings"
)

// settingKeys are the flags of the commands that keep running.
func settingKeys() (keys []string) {
	for _, cmd := range []*cobra.Command{serveCommand(), centreCommand()} {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { keys = append(keys, flag.Name) })
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// applySettings fills a command's flags from the environment and the settings file.
func applySettings(cmd *cobra.Command) error {
	// Elsewhere a flag of the same name, such as export's --vehicle, means something else.
	apply := []string{"data", "timezone", "nats-ca"}
	switch name := cmd.Name(); {
	case name == "serve" || name == "centre" || name == "doctor":
		apply = settingKeys()
	case name == "demo" || name == "install" || cmd.Flags().Lookup("data") == nil:
		return nil
	}

	given, _ := cmd.Flags().GetString("config") // the root has it
	path := cmp.Or(given, os.Getenv(settings.EnvName("config")))
	if _, err := os.Stat(install.SettingsPath()); err == nil && path == "" {
		path = install.SettingsPath()
	}
	var file settings.File
	if path != "" {
		var err error
		if file, err = settings.Load(path, settingKeys()); err != nil {
			return err
		}
	}
	return file.Apply(cmd.Flags(), apply)
}
