package account_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

func fileWith(t *testing.T, accounts ...account.Account) account.File {
	file := account.File(filepath.Join(t.TempDir(), "accounts.json"))
	for _, a := range accounts {
		OK(t, file.Add(a))
	}
	return file
}

func TestAMissingFileHasNoAccounts(t *testing.T) {
	Equal(t, "accounts", Must(fileWith(t).Load()), nil)
}

func TestAFileOfTheFirstReleaseLoads(t *testing.T) {
	file := fileWith(t)
	text := `[{"id": "SALT", "kind": "user", "name": "li", "role": "admin", "hash": "` + storedUser.Hash + `", "iterations": 1000},
		{"id": "OTHER", "kind": "token", "name": "judge", "role": "operator", "hash": "` + storedToken.Hash + `"}]`
	OK(t, os.WriteFile(string(file), []byte(text), 0o600))
	Equal(t, "accounts", Must(file.Load()), stored)
}

func TestADamagedFileIsNeitherEmptyNorOverwritten(t *testing.T) {
	file := fileWith(t)
	OK(t, os.WriteFile(string(file), []byte("[{"), 0o600))
	_, err := file.Load()
	Contains(t, fmt.Sprint(err), string(file))
	Contains(t, fmt.Sprint(file.Add(storedUser)), string(file))
	Equal(t, "file", string(Must(os.ReadFile(string(file)))), "[{")
}

func TestOnlyItsOwnerCanReadTheFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such modes")
	}
	Equal(t, "mode", Must(os.Stat(string(fileWith(t, storedUser)))).Mode().Perm(), 0o600)
}

func TestANameIsUniqueWithinItsKind(t *testing.T) {
	namesake := storedToken
	namesake.Name = storedUser.Name
	file := fileWith(t, storedUser, namesake)
	Contains(t, fmt.Sprint(file.Add(storedUser)), "already a user named li")

	OK(t, file.Remove(account.User, "li"))
	Equal(t, "accounts", Must(file.Load()), account.List{namesake})
	Contains(t, fmt.Sprint(file.Remove(account.User, "li")), "no user named li")
}

func TestAccountsThatAreAddedAtOnceAreAllKept(t *testing.T) {
	file := fileWith(t)
	var adding sync.WaitGroup
	for i := range 8 {
		adding.Go(func() {
			if err := file.Add(account.Account{Kind: account.Token, Name: fmt.Sprint(i)}); err != nil {
				t.Error(err)
			}
		})
	}
	adding.Wait()
	Equal(t, "accounts", len(Must(file.Load())), 8)
}

func TestANewPasswordKeepsTheRoleAndEndsTheOldLogins(t *testing.T) {
	Slow(t)
	file := account.File(filepath.Join(t.TempDir(), "accounts.json"))
	OK(t, file.Add(account.Account{ID: "old", Kind: account.User, Name: "wang", Role: account.Admin}))
	Contains(t, fmt.Sprint(file.SetPassword("li", "long enough")), "no user named li")
	Contains(t, fmt.Sprint(file.SetPassword("wang", "short")), "8 to 256 characters")
	_, kept := Must(file.Load()).ByID("old")
	Equal(t, "a refused change leaves the account", kept, true)

	OK(t, file.SetPassword("wang", "long enough"))
	user, known := Must(file.Load()).ByPassword("wang", "long enough")
	Equal(t, "known, as an admin, under a new ID", []bool{known, user.Role == account.Admin, user.ID != "old"}, []bool{true, true, true})
}
