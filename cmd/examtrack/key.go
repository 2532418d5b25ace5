package main

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet/centre"
)

func keyCommand() *cobra.Command {
	var data datadir.Dir
	cmd := &cobra.Command{
		Use:   "key",
		Short: "Print the public key of the seals, and at a centre those of its cars, for verify --trust",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			// A mistyped folder must not give a fresh key that somebody then trusts.
			if _, err := os.Stat(data.Database()); err != nil {
				return fmt.Errorf("%w; name the data folder with --data", err)
			}
			key, err := seal.LoadKey(data.Key())
			if err != nil {
				return err
			}
			fmt.Print(seal.PEM(key.Signer()))
			vehicles, err := centre.Registry(data.Vehicles()).Load()
			for _, number := range slices.Sorted(maps.Keys(vehicles)) {
				for _, signer := range vehicles[number].Signers {
					fmt.Printf("vehicle %s\n%s", number, seal.PEM(signer))
				}
			}
			return err
		},
	}
	dataFlag(cmd.Flags(), &data)
	return cmd
}
