package account_test

import (
	"fmt"
	"strings"
	"testing"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

// These accounts hold the hashes that the first release gives for their secrets. The
// user has few iterations, because a hash at full strength takes most of a second.
var (
	storedUser = account.Account{
		ID: "SALT", Kind: account.User, Name: "li", Role: account.Admin, Iterations: 1000,
		Hash: "2c008eb95704cf9ef69f62187e1570adb4d7754b5939fe278c4260424ef17604",
	}
	storedToken = account.Account{
		ID: "OTHER", Kind: account.Token, Name: "judge", Role: account.Operator,
		Hash: "754ed6518fcfd9a794118f95440df74a4611d3f527febb5feb9a91848425b94e",
	}
	stored = account.List{storedUser, storedToken}
)

const password, token = "正确 horse", "ext_EXAMPLE"

func TestAStoredPasswordOpensItsUserAlone(t *testing.T) {
	otherSalt, noHash := storedUser, storedUser
	otherSalt.ID = "PEPPER"
	noHash.Hash = ""
	for name, c := range map[string]struct {
		user     account.Account
		password string
		want     bool
	}{
		"the right password":          {storedUser, password, true},
		"a wrong password":            {storedUser, password + " ", false},
		"no password":                 {storedUser, "", false},
		"the hash itself":             {storedUser, storedUser.Hash, false},
		"a hash from another account": {otherSalt, password, false},
		"an account with no hash":     {noHash, "", false},
	} {
		t.Run(name, func(t *testing.T) {
			_, ok := account.List{c.user}.ByPassword("li", c.password)
			Equal(t, "opens", ok, c.want)
		})
	}
}

func TestANameThatIsNoUsersIsHashedAtFullStrengthAndRefused(t *testing.T) {
	Slow(t)
	t.Parallel()
	tried, ok := stored.ByPassword(storedToken.Name, token)
	Equal(t, "opens", ok, false)
	Equal(t, "iterations", tried.Iterations, 600_000)
}

func TestANewUserHoldsOnlyASlowSaltedHash(t *testing.T) {
	Slow(t)
	t.Parallel()
	user := Must(account.NewUser("李四", account.Auditor, "八个汉字也算八位"))
	Equal(t, "lengths of the salt and the hash", []int{len(user.ID), len(user.Hash)}, []int{26, 64})
	user.ID, user.Hash = "", ""
	Equal(t, "user", user, account.Account{Kind: account.User, Name: "李四", Role: account.Auditor, Iterations: 600_000})
}

func TestAPasswordOfTheWrongLengthIsRefused(t *testing.T) {
	for name, password := range map[string]string{"seven letters": "1234567", "seven Chinese characters": "七个汉字还不够", "257 letters": strings.Repeat("x", 257)} {
		t.Run(name, func(t *testing.T) {
			_, err := account.NewUser("li", account.Admin, password)
			Contains(t, fmt.Sprint(err), "8 to 256 characters")
		})
	}
}

func TestATokenOpensItsAccountAlone(t *testing.T) {
	fresh, secret, err := account.NewToken("fresh", account.Auditor)
	OK(t, err)
	userWithATokensHash := account.Account{Kind: account.User, Name: "odd", Hash: account.HashSecret("odd")}
	list := account.List{storedToken, fresh, userWithATokensHash}
	for name, c := range map[string]struct {
		token string
		want  account.Account
	}{
		"a stored token":  {token, storedToken},
		"a new token":     {secret, fresh},
		"no token":        {"", account.Account{}},
		"the hash itself": {storedToken.Hash, account.Account{}},
		"a user's secret": {"odd", account.Account{}},
	} {
		t.Run(name, func(t *testing.T) {
			got, ok := list.ByToken(c.token)
			Equal(t, "account", got, c.want)
			Equal(t, "opens", ok, c.want != account.Account{})
		})
	}
}

func TestAnAccountMadeAgainHasANewIDAndToken(t *testing.T) {
	first, firstToken, err := account.NewToken("judge", account.Operator)
	OK(t, err)
	second, _, err := account.NewToken("judge", account.Operator)
	OK(t, err)
	list := account.List{second}

	_, byOldID := list.ByID(first.ID)
	_, byOldToken := list.ByToken(firstToken)
	_, byNewID := list.ByID(second.ID)
	Equal(t, "found by the old ID, the old token and the new ID", []bool{byOldID, byOldToken, byNewID}, []bool{false, false, true})
}

func TestANameHoldsLettersDigitsAndFewSigns(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		taken bool
	}{
		"every sign":            {"li.si_2-a@b", true},
		"32 Chinese characters": {strings.Repeat("李", 32), true},
		"33 letters":            {strings.Repeat("a", 33), false},
		"empty":                 {"", false},
		"a space":               {"li si", false},
		"the kiosk's own":       {"(kiosk)", false},
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := account.NewToken(c.text, account.Auditor)
			Equal(t, "taken", err == nil, c.taken)
		})
	}
}

func TestThereAreThreeRoles(t *testing.T) {
	for text, want := range map[string]account.Role{"operator": account.Operator, "auditor": account.Auditor, "admin": account.Admin, "Admin": "", "kiosk": ""} {
		t.Run(text, func(t *testing.T) {
			role, err := account.ParseRole(text)
			Equal(t, "role", role, want)
			Equal(t, "refused", err != nil, want == "")
		})
	}
}
