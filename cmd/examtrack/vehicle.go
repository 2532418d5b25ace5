package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
)

func vehicleCommand() *cobra.Command {
	var data datadir.Dir
	var url, caFile string
	add := &cobra.Command{
		Use: "add NUMBER --url nats://HOST:PORT", Short: "Add a car and print its join file, which is a secret", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return addVehicle(cmd.Context(), data, args[0], url, caFile)
		},
	}
	natsFlag(add.Flags(), &url, "url", "the centre's --fleet-listen address, or the cluster's, as the car reaches it")
	fileFlag(add.Flags(), &caFile, "nats-ca", "for an existing cluster: the PEM certificate to pin in place of the centre's")
	cobra.CheckErr(add.MarkFlagRequired("url"))

	var asUsers bool
	list := &cobra.Command{
		Use: "list", Short: "List the cars and their pinned seal keys", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return listVehicles(data, asUsers) },
	}
	list.Flags().BoolVar(&asUsers, "nats-users", false, "print them as users for an existing cluster's configuration")

	cmd := group("vehicle", "Manage a centre's cars, whether or not it runs", add, list, &cobra.Command{
		Use: "remove NUMBER", Short: "Withdraw a car's credentials; its exams stay", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := centre.Registry(data.Vehicles()).Remove(exam.Tidy(args[0])); err != nil {
				return err
			}
			audit(cmd.Context(), data, "vehicle_remove", exam.Tidy(args[0]))
			return nil
		},
	})
	dataFlag(cmd.PersistentFlags(), &data)
	return cmd
}

func addVehicle(ctx context.Context, data datadir.Dir, number, url, caFile string) (err error) {
	join := fleet.Join{URL: url}
	if join.Vehicle, err = exam.TidyVehicle(number); err != nil {
		return usageError{err}
	}
	noteIfNew(data)
	if join.Certificate, err = centre.Pin(data.FleetCertificate(), caFile); err != nil {
		return err
	}
	if err := centre.Registry(data.Vehicles()).Add(&join); err != nil {
		return err
	}
	audit(ctx, data, "vehicle_add", join.Vehicle)
	if strings.Contains(url, "//0.0.0.0:") {
		fmt.Fprintln(os.Stderr, "examtrack: no other computer can dial 0.0.0.0; --url is the centre's address as the car reaches it")
	}
	out := json.NewEncoder(os.Stdout)
	out.SetIndent("", "  ")
	return out.Encode(join)
}

func listVehicles(data datadir.Dir, asUsers bool) error {
	noteIfNew(data)
	vehicles, err := centre.Registry(data.Vehicles()).Load()
	for _, number := range slices.Sorted(maps.Keys(vehicles)) {
		switch v := vehicles[number]; {
		case !v.Active():
		case asUsers:
			fmt.Println(v.NATSUser(number))
		case len(v.Signers) == 0:
			fmt.Printf("%s\tnever connected\n", number)
		default:
			fmt.Printf("%s\tkey %s\n", number, seal.Short(v.Signers[len(v.Signers)-1]))
		}
	}
	return err
}
