package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
)

func keyCommand() *cobra.Command {
	var o archiveOptions
	cmd := &cobra.Command{
		Use:   "key",
		Short: "Print the public keys of the seals, and at a centre those of its cars, for verify --trust",
		Args:  cobra.NoArgs,
		// It needs a database, so that a mistyped folder does not give a fresh key that somebody then trusts.
		RunE: func(cmd *cobra.Command, _ []string) error { return o.reading(cmd.Context(), printKeys) },
	}
	dataFlag(cmd.Flags(), &o.data)
	return cmd
}

// printKeys has the present key first.
func printKeys(a *archive.Archive) error {
	own := a.OwnKeys()
	if len(own) == 0 {
		return fmt.Errorf("%s cannot be read, and the folder lists no key", a.Data.Key())
	}
	for i, signer := range slices.Backward(own) {
		if i < len(own)-1 {
			fmt.Println("earlier")
		}
		fmt.Print(seal.PEM(signer))
	}
	cars, err := a.CarKeys()
	for _, number := range slices.Sorted(maps.Keys(cars)) {
		for _, signer := range cars[number] {
			fmt.Printf("vehicle %s\n%s", number, seal.PEM(signer))
		}
	}
	return err
}
