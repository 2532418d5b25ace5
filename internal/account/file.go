package account

import (
	"slices"

	"examtrack/exam"
	"examtrack/internal/atomicfile"
)

// File is the path of the accounts file.
type File string

// Load reads the accounts. A missing file means that there are none, but a damaged one is an error.
func (f File) Load() (List, error) { return atomicfile.ReadJSON[List](string(f)) }

// A Change edits the accounts, or fails and leaves them as they are.
type Change func(*List) error

// Apply makes a change. A running server follows it from the next request on.
func (f File) Apply(change Change) error { return atomicfile.UpdateJSON(string(f), change) }

// Add stores a new account. It fails if one of that kind has the name already.
func (f File) Add(a Account) error { return f.Apply(Adding(a)) }

// SetPassword gives a user a new password, and ends their logins. It fails if there is no such user, or as [NewUser] does.
func (f File) SetPassword(name, password string) error {
	renewed, err := NewUser(name, "", password)
	if err != nil {
		return err
	}
	return f.Apply(Renewing(renewed))
}

// Remove deletes an account, and fails if there is none.
func (f File) Remove(kind Kind, name string) error { return f.Apply(Removing(kind, name)) }

// Adding is the change of [File.Add].
func Adding(a Account) Change {
	return func(list *List) error {
		if slices.ContainsFunc(*list, named(a.Kind, a.Name)) {
			return exam.Errorf(exam.Conflict, "account_exists",
				"there is already a %s named %s; remove it first, or change a password with 'examtrack user passwd'", a.Kind, a.Name)
		}
		*list = append(*list, a)
		return nil
	}
}

// Renewing gives the user with that account's name its password and its ID. The role stays.
func Renewing(renewed Account) Change {
	return editing(User, renewed.Name, func(list *List, at int) {
		renewed.Role = (*list)[at].Role
		(*list)[at] = renewed
	})
}

// GivingRole changes a user's role.
func GivingRole(name string, role Role) Change {
	return editing(User, name, func(list *List, at int) { (*list)[at].Role = role })
}

// Removing is the change of [File.Remove].
func Removing(kind Kind, name string) Change {
	return editing(kind, name, func(list *List, at int) { *list = slices.Delete(*list, at, at+1) })
}

func editing(kind Kind, name string, edit func(list *List, at int)) Change {
	return func(list *List) error {
		at := slices.IndexFunc(*list, named(kind, name))
		if at < 0 {
			return exam.Errorf(exam.NotFound, "no_account", "there is no %s named %s", kind, name)
		}
		edit(list, at)
		return nil
	}
}

// KeepingAnAdmin refuses a change after which only a terminal could let an admin in again. With no
// account everybody at this machine is an admin, so the first account must be a user who is one.
func KeepingAnAdmin(change Change) Change {
	isAdmin := func(a Account) bool { return a.Role == Admin }
	isAdminUser := func(a Account) bool { return isAdmin(a) && a.Kind == User }
	return func(list *List) error {
		wasOpen, hadUser := len(*list) == 0, slices.ContainsFunc(*list, isAdminUser)
		if err := change(list); err != nil {
			return err
		}
		switch hasUser := slices.ContainsFunc(*list, isAdminUser); {
		case wasOpen && !hasUser:
			return exam.Errorf(exam.Conflict, "admin_first", "the first account must be a user with the role admin")
		case hadUser && !hasUser, !slices.ContainsFunc(*list, isAdmin):
			return exam.Errorf(exam.Conflict, "last_admin", "this is the last admin; add another first")
		}
		return nil
	}
}

// OnlyAsTheFirst refuses a change once there is an account: its caller was an admin only because there was none.
func OnlyAsTheFirst(change Change) Change {
	return func(list *List) error {
		if len(*list) > 0 {
			return exam.Errorf(exam.Unauthorized, "login", "an account has just been made; log in first")
		}
		return change(list)
	}
}

func named(kind Kind, name string) func(Account) bool {
	return func(a Account) bool { return a.Kind == kind && a.Name == name }
}
