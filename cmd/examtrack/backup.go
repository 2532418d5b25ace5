package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"examtrack/internal/archive"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/fleet/centre"
	"examtrack/storage"
)

func backupCommand() *cobra.Command {
	var data datadir.Dir
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Copy all data to a new or empty folder, also while recording",
		Long: "Copy all data to a new or empty folder, also while recording.\n\n" +
			"To restore it, stop the recorder and run: examtrack restore DIR --data DATA",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			lost, err := data.Backup(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			fmt.Println(args[0])
			return reportLost(data, lost)
		},
	}
	dataFlag(cmd.Flags(), &data)
	return cmd
}

// reportLost names what a damaged page has kept out of a backup, here and in an alarm.
func reportLost(data datadir.Dir, lost storage.Losses) error {
	var raised []alarm.Alarm
	for _, s := range lost.Sessions {
		if s.ID == uuid.Nil {
			raised = append(raised, alarm.Alarm{Message: "an exam whose own row is damaged cannot be read from the database"})
			continue
		}
		raised = append(raised, alarm.Alarm{Session: s.ID.String(), Message: fmt.Sprintf("the exam %s with serial number %s cannot be read from the database", s.ID, s.Serial)})
	}
	for _, table := range lost.Tables {
		raised = append(raised, alarm.Alarm{Message: fmt.Sprintf("the database's table %q cannot be read in full", table)})
	}
	if len(raised) == 0 {
		return nil
	}
	alarms := alarm.Open(data.Alarms())
	for _, each := range raised {
		each.At, each.Kind = time.Now().UTC(), "exam_damaged"
		alarms.RaiseOnce(each)
		fmt.Fprintln(os.Stderr, "examtrack:", each.Message)
	}
	return errors.New("the backup holds everything else, and the sealed files of those exams; restoring it gives a database that is sound")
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
			restored, err := archive.Restore(cmd.Context(), datadir.Dir(args[0]), o.data, config)
			if err != nil {
				return err
			}
			audit(cmd.Context(), o.data, "restore", filepath.Base(args[0]))
			return errors.Join(centre.TakeFromBackup(datadir.Dir(args[0]), o.data), printRestored(o.data, restored))
		},
	}
	o.addFlags(cmd.Flags())
	return cmd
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
