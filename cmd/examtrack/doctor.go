package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"examtrack/internal/receiver"
	"examtrack/internal/receiver/doctor"
)

func doctorCommand() *cobra.Command {
	var o receiverOptions
	var length time.Duration
	cmd := &cobra.Command{
		Use:   "doctor [--source SRC]",
		Short: "List the ports, listen to a receiver, and say whether it meets the exam rule",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ports, err := receiver.Ports()
			if err != nil {
				fmt.Fprintln(os.Stderr, "examtrack: list the ports:", err)
			}
			fmt.Printf("Ports:     %s\n", cmp.Or(strings.Join(ports, "\n           "), "none found"))
			if o.source == "" && len(ports) != 1 {
				return errors.New("plug the receiver in, and name its port with --source")
			}
			o.source = cmp.Or(o.source, strings.Join(ports, ""))
			src, err := o.open()
			if err != nil {
				return err
			}
			fmt.Printf("Source:    %s\n", o.source)
			heard, err := doctor.Listen(cmd.Context(), src, o.talk.Checksums, length)
			if err == nil && !heard.Tell(os.Stdout) {
				return errReported
			}
			return err
		},
	}
	o.addFlags(cmd.Flags(), "auto")
	parsedFlag(cmd.Flags(), &length, "duration", "TIME", "5s", "how long to listen", positiveDuration)
	return cmd
}
