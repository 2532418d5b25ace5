package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"examtrack/internal/account"
	"examtrack/internal/archive/datadir"
)

func userCommand() *cobra.Command {
	const addHelp = "Add a user; the password is asked for, or read from standard input"
	var data datadir.Dir
	cmd := accountCommand(&data, account.User, "Manage the people who can log in", addHelp, func(file account.File, name string, role account.Role) error {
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
	cmd.AddCommand(&cobra.Command{
		Use: "passwd NAME", Short: "Change a user's password, and end their logins", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return changePassword(cmd.Context(), data, args[0]) },
	})
	return cmd
}

func changePassword(ctx context.Context, data datadir.Dir, name string) error {
	accounts, err := data.Accounts().Load()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(accounts, func(a account.Account) bool { return a.Kind == account.User && a.Name == name }) {
		return fmt.Errorf("there is no user named %s in %s", name, data)
	}
	password, err := readPassword()
	if err != nil {
		return err
	}
	if err := data.Accounts().SetPassword(name, password); err != nil {
		return err
	}
	audit(ctx, data, "password", name)
	return nil
}

func removeAccount(ctx context.Context, data datadir.Dir, kind account.Kind, name string) error {
	if err := data.Accounts().Remove(kind, name); err != nil {
		return err
	}
	audit(ctx, data, string(kind)+"_remove", name)
	if left, err := data.Accounts().Load(); err == nil && len(left) == 0 {
		fmt.Fprintln(os.Stderr, "examtrack: no account is left, so anyone on this machine is now an admin; 'examtrack user passwd' changes a password without that")
	}
	return nil
}

func tokenCommand() *cobra.Command {
	const addHelp = "Add a token and print it; it cannot be shown again"
	return accountCommand(new(datadir.Dir), account.Token, "Manage the programs that can use the API", addHelp, func(file account.File, name string, role account.Role) error {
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

func accountCommand(data *datadir.Dir, kind account.Kind, help, addHelp string, create func(account.File, string, account.Role) error) *cobra.Command {
	var role account.Role
	add := &cobra.Command{
		Use: "add NAME --role ROLE", Short: addHelp, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			noteIfNew(*data)
			if err := create(data.Accounts(), args[0], role); err != nil {
				return err
			}
			audit(cmd.Context(), *data, string(kind)+"_add", fmt.Sprintf("%s (%s)", args[0], role))
			return nil
		},
	}
	parsedFlag(add.Flags(), &role, "role", "ROLE", "", "operator, auditor or admin", account.ParseRole)
	cobra.CheckErr(add.MarkFlagRequired("role"))

	cmd := group(string(kind), help, add, &cobra.Command{
		Use: "list", Short: "List names and roles", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			noteIfNew(*data)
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
		RunE: func(cmd *cobra.Command, args []string) error {
			return removeAccount(cmd.Context(), *data, kind, args[0])
		},
	})
	dataFlag(cmd.PersistentFlags(), data)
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
