package account

import (
	"fmt"
	"slices"

	"examtrack/internal/atomicfile"
)

// File is the path of the accounts file.
type File string

// Load reads the accounts. A missing file means that there are none, but a damaged one is an error.
func (f File) Load() (List, error) { return atomicfile.ReadJSON[List](string(f)) }

// Add stores a new account. It fails if one of that kind has the name already.
func (f File) Add(a Account) error {
	return atomicfile.UpdateJSON(string(f), func(list *List) error {
		if slices.ContainsFunc(*list, named(a.Kind, a.Name)) {
			return fmt.Errorf("there is already a %s named %s; remove it first, or change a password with 'examtrack user passwd'", a.Kind, a.Name)
		}
		*list = append(*list, a)
		return nil
	})
}

// SetPassword gives a user a new password, and ends their logins. It fails if there is no such user, or as [NewUser] does.
func (f File) SetPassword(name, password string) error {
	return atomicfile.UpdateJSON(string(f), func(list *List) error {
		at := slices.IndexFunc(*list, named(User, name))
		if at < 0 {
			return fmt.Errorf("there is no %s named %s", User, name)
		}
		renewed, err := NewUser(name, (*list)[at].Role, password)
		(*list)[at] = renewed
		return err
	})
}

// Remove deletes an account, and fails if there is none. A running server refuses it from the next request on.
func (f File) Remove(kind Kind, name string) error {
	return atomicfile.UpdateJSON(string(f), func(list *List) error {
		if !slices.ContainsFunc(*list, named(kind, name)) {
			return fmt.Errorf("there is no %s named %s", kind, name)
		}
		*list = slices.DeleteFunc(*list, named(kind, name))
		return nil
	})
}

func named(kind Kind, name string) func(Account) bool {
	return func(a Account) bool { return a.Kind == kind && a.Name == name }
}
