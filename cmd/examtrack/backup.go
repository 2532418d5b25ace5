package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/fleet/centre"
)

func backupCommand() *cobra.Command {
	o := archiveOptions{zone: time.UTC} // it names no day
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Copy all data to a new or empty folder, also while recording",
		Long: "Copy all data to a new or empty folder, also while recording.\n\n" +
			"To restore it, stop the recorder and run: examtrack restore DIR --data DATA",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			config := o.config()
			config.Logger = slog.New(slog.DiscardHandler) // the problems are printed below
			problems, err := archive.Backup(cmd.Context(), o.data, datadir.Dir(args[0]), config)
			for _, problem := range problems {
				fmt.Fprintln(os.Stderr, "examtrack:", problem)
			}
			if err != nil {
				return err
			}
			fmt.Println(args[0])
			if len(problems) > 0 {
				return errors.New("the backup holds everything else, and the sealed files of those exams")
			}
			return nil
		},
	}
	dataFlag(cmd.Flags(), &o.data)
	return cmd
}

func restoreCommand() *cobra.Command {
	var o archiveOptions
	cmd := &cobra.Command{
		Use:   "restore BACKUP",
		Short: "Go back to a backup, and keep what the data folder still has of later exams",
		Long: "Go back to a backup, and keep what the data folder still has of later exams.\n\n" +
			"Stop the recorder or centre first. Leave the data folder as it is, however damaged, or name a new one.\n" +
			"Nothing is erased, and the backup is not changed.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			config := o.config()
			config.Logger = slog.New(slog.DiscardHandler) // its alarms wait on the pages
			accounts := readAccounts(o.data)
			restored, err := archive.Restore(cmd.Context(), datadir.Dir(args[0]), o.data, config)
			if err != nil {
				return err
			}
			if readAccounts(o.data) != accounts {
				fmt.Println("The accounts are the backup's, so any that were removed since are back. See 'examtrack user list' and 'examtrack token list'.")
			}
			audit(cmd.Context(), o.data, "restore", filepath.Base(args[0]))
			return errors.Join(centre.TakeFromBackup(datadir.Dir(args[0]), o.data), printRestored(o.data, restored))
		},
	}
	o.addFlags(cmd.Flags())
	return cmd
}

func readAccounts(data datadir.Dir) string {
	text, _ := os.ReadFile(string(data.Accounts())) // there may be none
	return string(text)
}

func printRestored(data datadir.Dir, r archive.Restored) error {
	fmt.Printf("%s is restored. Exams: %d, of which %d came after the backup.\n", data, r.Exams, r.Later)
	if r.Replaced != "" {
		fmt.Printf("What it replaced is in %s; remove that when you no longer need it.\n", r.Replaced)
	}
	if r.NewKey {
		fmt.Println("New seals have a new key, so that no chain can fork. Give auditors the keys again ('examtrack key'); a car's centre asks an admin to accept it.")
	}
	fmt.Println("Start it as usual. Cars and their centre then give each other what is missing.")
	for _, left := range r.Left {
		fmt.Fprintln(os.Stderr, "examtrack:", left)
	}
	if len(r.Left) > 0 {
		return fmt.Errorf("keep %s: it is all that is left of those", r.Replaced)
	}
	return nil
}
