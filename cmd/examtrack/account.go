package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"examtrack/internal/account"
	"examtrack/internal/archive/datadir"
)

func userCommand() *cobra.Command {
	const addHelp = "Add a user; the password is asked for, or read from standard input"
	return accountCommand(account.User, "Manage the people who can log in", addHelp, func(file account.File, name string, role account.Role) error {
		password, err := readPassword()
		if err != nil {
			return err
		}
		user, err := account.NewUser(name, role, password)
		if err != nil {
			return err
		}
		return file.Add(user)
	})
}

func tokenCommand() *cobra.Command {
	const addHelp = "Add a token and print it; it cannot be shown again"
	return accountCommand(account.Token, "Manage the programs that can use the API", addHelp, func(file account.File, name string, role account.Role) error {
		holder, token, err := account.NewToken(name, role)
		if err == nil {
			err = file.Add(holder)
		}
		if err == nil {
			fmt.Println(token)
		}
		return err
	})
}

func accountCommand(kind account.Kind, help, addHelp string, create func(account.File, string, account.Role) error) *cobra.Command {
	var data datadir.Dir
	var role account.Role
	add := &cobra.Command{
		Use: "add NAME --role ROLE", Short: addHelp, Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return create(data.Accounts(), args[0], role) },
	}
	parsedFlag(add.Flags(), &role, "role", "ROLE", "", "operator, auditor or admin", account.ParseRole)
	cobra.CheckErr(add.MarkFlagRequired("role"))

	cmd := group(string(kind), help, add, &cobra.Command{
		Use: "list", Short: "List names and roles", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			accounts, err := data.Accounts().Load()
			for _, a := range accounts {
				if a.Kind == kind {
					fmt.Printf("%s\t%s\n", a.Name, a.Role)
				}
			}
			return err
		},
	}, &cobra.Command{
		Use: "remove NAME", Short: "Remove one, also from a running server", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return data.Accounts().Remove(kind, args[0]) },
	})
	dataFlag(cmd.PersistentFlags(), &data)
	return cmd
}

// readPassword takes no flag, which other users could see in the list of processes.
func readPassword() (string, error) {
	stdin := int(os.Stdin.Fd())
	if !term.IsTerminal(stdin) {
		line, err := bufio.NewReader(io.LimitReader(os.Stdin, 4096)).ReadString('\n')
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return strings.TrimRight(strings.TrimPrefix(line, "\uFEFF"), "\r\n"), err
	}
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Again: "} {
		fmt.Fprint(os.Stderr, prompt)
		text, err := term.ReadPassword(stdin)
		fmt.Fprintln(os.Stderr)
		if err != nil {
			return "", err
		}
		typed[i] = string(text)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ")
	}
	return typed[0], nil
}
