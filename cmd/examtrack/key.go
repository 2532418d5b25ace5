package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"examtrack/internal/datadir"
	"examtrack/internal/seal"
)

func keyCommand() *cobra.Command {
	var data datadir.Dir
	cmd := &cobra.Command{
		Use:   "key",
		Short: "Print the public key of this recorder's seals, for verify --trust",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			// A mistyped folder must not give a fresh key that somebody then trusts.
			if _, err := os.Stat(string(data)); err != nil {
				return fmt.Errorf("%w; name the data folder with --data", err)
			}
			key, err := seal.LoadKey(data.Key())
			if err == nil {
				fmt.Print(seal.PEM(key.Signer()))
			}
			return err
		},
	}
	dataFlag(cmd.Flags(), &data)
	return cmd
}
