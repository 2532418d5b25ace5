package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
)

func verifyCommand() *cobra.Command {
	var keyFiles, removerFiles []string
	var whole bool
	cmd := &cobra.Command{
		Use:   "verify PATH",
		Short: "Check a track file, a folder or a ZIP against its seals",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trusted, trustedErr := readTrusted(keyFiles)
			removers, removersErr := readTrusted(removerFiles)
			if err := cmp.Or(trustedErr, removersErr); err != nil {
				return err
			}
			path := args[0]
			if _, err := os.Stat(datadir.Dir(path).Database()); err == nil {
				path = datadir.Dir(path).Exports()
			}
			if absolute, _ := filepath.Abs(path); !cmd.Flags().Changed("whole") {
				whole = filepath.Base(absolute) == filepath.Base(datadir.Dir("").Exports())
			}
			verdict, err := seal.VerifyPath(path, seal.Trust{Signers: trusted, Removers: removers})
			if err != nil {
				return err
			}
			out := bufio.NewWriter(os.Stdout)
			passed := printVerdict(out, verdict, whole, len(trusted) > 0)
			if err := out.Flush(); err != nil || passed {
				return err
			}
			return errReported
		},
	}
	cmd.Flags().StringArrayVar(&keyFiles, "trust", nil, "a file of public keys, from 'examtrack key'; a seal by any other key fails")
	cmd.Flags().StringArrayVar(&removerFiles, "removed-by", nil, "for a centre's archive: a file with its own key, whose removals alone excuse a missing seal")
	cmd.Flags().BoolVar(&whole, "whole", false, "PATH is a whole archive, so a break in the chain fails (default for an exports folder)")
	return cmd
}

func readTrusted(files []string) (trusted []string, err error) {
	for _, name := range files {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		signers, err := seal.ReadSigners(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		trusted = append(trusted, signers...)
	}
	return trusted, nil
}

func printVerdict(w io.Writer, v seal.Verdict, whole, signerChecked bool) (passed bool) {
	failed := 0
	for _, o := range v.Outcomes {
		switch {
		case o.Err != nil:
			failed++
			fmt.Fprintf(w, "FAIL  %q: %v\n", o.Path, o.Err)
		case o.Note() != "":
			fmt.Fprintf(w, "ok    %s (%s)\n", o.Path, o.Note())
		default:
			fmt.Fprintf(w, "ok    %s\n", o.Path)
		}
	}
	// A part of an archive lacks seals by nature. Only a fork is a break there.
	breaks, elsewhere := 0, int64(0)
	for _, b := range v.Breaks {
		if !whole && !b.Fork {
			elsewhere += b.To - b.From + 1
			continue
		}
		breaks++
		fmt.Fprintf(w, "break in the chain of %s\n", b)
	}
	for _, head := range v.Heads {
		fmt.Fprintf(w, "the chain of key %s ends at seal %d\n", seal.Short(head.Signer), head.Sequence)
	}
	if elsewhere > 0 && breaks == 0 {
		fmt.Fprintf(w, "%d ok, %d failed\n", len(v.Outcomes)-failed, failed)
	} else {
		fmt.Fprintf(w, "%d ok, %d failed, %d breaks in the chain\n", len(v.Outcomes)-failed, failed, breaks)
	}
	if elsewhere > 0 {
		fmt.Fprintf(w, "This is a part of an archive, as a search or one day gives. Seals in the rest of it: %d. If it should be all of it, add --whole.\n", elsewhere)
	}
	if !signerChecked {
		fmt.Fprintln(w, "The signer was not checked: anyone can make a key. Name the recorder's with --trust.")
	}
	return failed+breaks == 0
}
