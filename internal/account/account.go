// Package account keeps the users and tokens that may use a server.
//
// They live in a file beside the database and not in it, so that a damaged
// database neither opens the server to all nor locks the judging software out.
package account

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"examtrack/exam"
)

// Role says what an account may do. All roles can read.
type Role string

// The roles.
const (
	Operator Role = "operator" // starts, stops, gives the first score, posts marks and rosters
	Auditor  Role = "auditor"
	Admin    Role = "admin" // also rescores and voids
)

// ParseRole reads a role's name.
func ParseRole(text string) (Role, error) {
	if role := Role(text); role == Operator || role == Auditor || role == Admin {
		return role, nil
	}
	return "", &exam.Error{Code: exam.Invalid, Field: "role", Reason: "choice", Message: "use operator, auditor or admin"}
}

// Kind says how an account proves itself.
type Kind string

// The kinds.
const (
	User  Kind = "user"  // a person, with a password
	Token Kind = "token" // a program, with a bearer token
)

const (
	iterations  = 600_000 // OWASP's figure for PBKDF2 with SHA-256
	minPassword = 8
	maxPassword = 256
)

// Account is a user or a token. It holds only a hash of its secret.
type Account struct {
	ID         string `json:"id"` // so that a login does not outlive its account under the same name
	Kind       Kind   `json:"kind"`
	Name       string `json:"name"`
	Role       Role   `json:"role"`
	Hash       string `json:"hash"`
	Iterations int    `json:"iterations,omitempty"` // of a password's hash, whose salt is the ID
}

// NewUser returns a user with that password. It fails for a bad name, or a password of the wrong length.
func NewUser(name string, role Role, password string) (Account, error) {
	if length := utf8.RuneCountInString(password); length < minPassword || length > maxPassword {
		return Account{}, &exam.Error{Code: exam.Invalid, Field: "password", Reason: "password_length", Message: fmt.Sprintf("a password has %d to %d characters", minPassword, maxPassword)}
	}
	a := Account{ID: rand.Text(), Kind: User, Name: name, Role: role, Iterations: iterations}
	a.Hash = a.hashPassword(password)
	return a, checkName(name)
}

// NewToken returns an account and its token, which cannot be had again. It fails for a bad name.
func NewToken(name string, role Role) (a Account, token string, err error) {
	token = "ext_" + rand.Text() + rand.Text()
	return Account{ID: rand.Text(), Kind: Token, Name: name, Role: role, Hash: HashSecret(token)}, token, checkName(name)
}

// HashSecret hashes a token or cookie. Those are random, so a quick hash is enough.
func HashSecret(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

func (a Account) hashPassword(password string) string {
	key, _ := pbkdf2.Key(sha256.New, password, []byte(a.ID), a.Iterations, sha256.Size) // fails only for a wrong length
	return hex.EncodeToString(key)
}

func (a Account) hasHash(hash string) bool {
	return hash != "" && subtle.ConstantTimeCompare([]byte(a.Hash), []byte(hash)) == 1
}

// ErrName means that no account can have that name.
var ErrName error = &exam.Error{Code: exam.Invalid, Field: "name", Reason: "account_name", Message: "a name has 1 to 32 letters, digits or . _ - @"}

func checkName(name string) error {
	wrong := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-@", r)
	}
	if name == "" || utf8.RuneCountInString(name) > 32 || strings.ContainsFunc(name, wrong) {
		return ErrName
	}
	return nil
}

// List is all of a server's accounts.
type List []Account

func (l List) find(matches func(Account) bool) (Account, bool) {
	for _, a := range l {
		if matches(a) {
			return a, true
		}
	}
	return Account{}, false
}

// ByID returns the account with that ID.
func (l List) ByID(id string) (Account, bool) {
	return l.find(func(a Account) bool { return a.ID == id })
}

// ByToken returns the account of a bearer token.
func (l List) ByToken(token string) (Account, bool) {
	hash := HashSecret(token)
	return l.find(func(a Account) bool { return a.Kind == Token && a.hasHash(hash) })
}

// ByPassword returns the user with that name and password. It takes as long for a name that does not exist.
func (l List) ByPassword(name, password string) (Account, bool) {
	a, found := l.find(func(a Account) bool { return a.Kind == User && a.Name == name })
	if !found { // a Chinese keyboard may have typed it in full width
		a, found = l.find(named(User, width.Fold.String(name)))
	}
	if !found {
		a = Account{ID: rand.Text(), Iterations: iterations}
	}
	return a, a.hasHash(a.hashPassword(password)) && found
}
