package account_test

import (
	"errors"
	"path/filepath"
	"testing"

	"examtrack/exam"
	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

func TestNoChangeLeavesOnlyATerminalToLetAnAdminIn(t *testing.T) {
	boss := account.Account{Kind: account.User, Name: "boss", Role: account.Admin}
	deputy := account.Account{Kind: account.User, Name: "deputy", Role: account.Admin}
	clerk := account.Account{Kind: account.User, Name: "clerk", Role: account.Operator}
	robot := account.Account{Kind: account.Token, Name: "robot", Role: account.Admin}
	for name, c := range map[string]struct {
		before account.List
		change account.Change
		want   string
	}{
		"a first admin":                 {nil, account.Adding(boss), ""},
		"a first operator":              {nil, account.Adding(clerk), "admin_first"},
		"a first token":                 {nil, account.Adding(robot), "admin_first"},
		"a second first admin":          {account.List{boss}, account.OnlyAsTheFirst(account.Adding(deputy)), "login"},
		"removing the only account":     {account.List{boss}, account.Removing(account.User, "boss"), "last_admin"},
		"demoting the last admin":       {account.List{boss, clerk}, account.GivingRole("boss", account.Auditor), "last_admin"},
		"leaving only an admin's token": {account.List{boss, robot}, account.Removing(account.User, "boss"), "last_admin"},
		"removing that token":           {account.List{boss, robot}, account.Removing(account.Token, "robot"), ""},
		"a token that is the last":      {account.List{clerk, robot}, account.Removing(account.Token, "robot"), "last_admin"},
		"removing one of two":           {account.List{boss, deputy}, account.Removing(account.User, "boss"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			file := account.File(filepath.Join(t.TempDir(), "accounts.json"))
			for _, a := range c.before {
				OK(t, file.Add(a))
			}
			reason := ""
			if refusal, ok := errors.AsType[*exam.Error](file.Apply(account.KeepingAnAdmin(c.change))); ok {
				reason = refusal.Reason
				Equal(t, "accounts", Must(file.Load()), c.before)
			}
			Equal(t, "reason", reason, c.want)
		})
	}
}
