package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"examtrack/internal/archive/datadir"
)

func backupCommand() *cobra.Command {
	var data datadir.Dir
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Copy all data to a new folder, also while recording",
		Long: "Copy all data to a new folder, also while recording.\n\n" +
			"To restore, stop the recorder and start it with that folder as --data.\nIt writes the track files again by itself.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := data.Backup(cmd.Context(), args[0]); err != nil {
				return err
			}
			fmt.Println(args[0])
			return nil
		},
	}
	dataFlag(cmd.Flags(), &data)
	return cmd
}
