package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"golang.org/x/text/width"

	"examtrack/exam"
	"examtrack/internal/account"
)

// shownAccount is an account without its hash.
type shownAccount struct {
	Kind  account.Kind `json:"kind"`
	Name  string       `json:"name"`
	Role  account.Role `json:"role"`
	Token string       `json:"token,omitempty"` // only in the answer that makes it
}

func (s *server) shownAccounts() ([]shownAccount, error) {
	accounts, err := s.Accounts.Load()
	shown := []shownAccount{}
	for _, a := range accounts {
		shown = append(shown, shownAccount{Kind: a.Kind, Name: a.Name, Role: a.Role})
	}
	return shown, err
}

func (s *server) listAccounts(c *gin.Context) error {
	accounts, err := s.shownAccounts()
	return reply(c, gin.H{"accounts": accounts}, err)
}

// changeAccounts makes a change, and notes it.
func (s *server) changeAccounts(c *gin.Context, change account.Change, action, detail string) error {
	if callerOf(c).name == byLocal {
		change = account.OnlyAsTheFirst(change)
	}
	err := s.Accounts.Apply(change)
	if err == nil {
		s.audit(c, action, "", detail)
	}
	return err
}

func withRole(name string, role account.Role) string { return fmt.Sprintf("%s (%s)", name, role) }

type accountBody struct {
	Name string `json:"name"`
	Role string `json:"role"`
}

func (b accountBody) check() (name string, role account.Role, err error) {
	if name = width.Fold.String(strings.TrimSpace(b.Name)); strings.Trim(name, ".") == "" { // no URL could name it
		return name, role, account.ErrName
	}
	role, err = account.ParseRole(b.Role)
	return name, role, err
}

// newUser hashes one password at a time.
func (s *server) newUser(name string, role account.Role, password string) (account.Account, error) {
	s.hashing.Lock()
	defer s.hashing.Unlock()
	return account.NewUser(name, role, password)
}

// addUser logs the first admin in, who would otherwise be a stranger from the next request on.
func (s *server) addUser(c *gin.Context) error {
	var body struct {
		accountBody
		Password string `json:"password"`
	}
	readErr := readJSON(c, &body)
	name, role, err := body.check()
	if err := cmp.Or(readErr, err); err != nil {
		return err
	}
	user, err := s.newUser(name, role, body.Password)
	if err != nil {
		return err
	}
	if err := s.changeAccounts(c, account.KeepingAnAdmin(account.Adding(user)), "user_add", withRole(name, role)); err != nil {
		return err
	}
	if callerOf(c).name == byLocal {
		s.logIn(c, user)
	}
	c.JSON(http.StatusCreated, shownAccount{Kind: account.User, Name: name, Role: role})
	return nil
}

func (s *server) addToken(c *gin.Context) error {
	var body accountBody
	readErr := readJSON(c, &body)
	name, role, err := body.check()
	if err := cmp.Or(readErr, err); err != nil {
		return err
	}
	holder, token, err := account.NewToken(name, role)
	if err == nil {
		err = s.changeAccounts(c, account.KeepingAnAdmin(account.Adding(holder)), "token_add", withRole(name, role))
	}
	if err == nil {
		c.JSON(http.StatusCreated, shownAccount{Kind: account.Token, Name: name, Role: role, Token: token})
	}
	return err
}

func (s *server) removeAccount(kind account.Kind) func(*gin.Context) error {
	return func(c *gin.Context) error {
		name := c.Param("account")
		return reply(c, gin.H{}, s.changeAccounts(c, account.KeepingAnAdmin(account.Removing(kind, name)), string(kind)+"_remove", name))
	}
}

func (s *server) setRole(c *gin.Context) error {
	var body struct {
		Role string `json:"role"`
	}
	readErr := readJSON(c, &body)
	role, err := account.ParseRole(body.Role)
	if err := cmp.Or(readErr, err); err != nil {
		return err
	}
	name := c.Param("account")
	return reply(c, body, s.changeAccounts(c, account.KeepingAnAdmin(account.GivingRole(name, role)), "role", withRole(name, role)))
}

// resetPassword is for a user who has forgotten theirs.
func (s *server) resetPassword(c *gin.Context) error {
	var body struct {
		Password string `json:"password"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	return s.setPassword(c, c.Param("account"), body.Password)
}

// changePassword asks for the present one, and counts a wrong one as a failed login.
func (s *server) changePassword(c *gin.Context) error {
	var body struct {
		Present  string `json:"present"`
		Password string `json:"password"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	who := callerOf(c)
	if !who.loggedIn {
		return exam.Errorf(exam.Conflict, "no_password", "only a user who is logged in has a password to change")
	}
	if _, err := s.checkPassword(c, who.name, body.Present); err != nil {
		return err
	}
	return s.setPassword(c, who.name, body.Password)
}

// setPassword ends all the user's logins, and gives the caller a new one if they are that user.
func (s *server) setPassword(c *gin.Context, name, password string) error {
	renewed, err := s.newUser(name, "", password)
	if err == nil {
		err = s.changeAccounts(c, account.Renewing(renewed), "password", name)
	}
	if err != nil {
		return err
	}
	if who := callerOf(c); who.loggedIn && who.name == name {
		s.logIn(c, renewed)
	}
	return reply(c, gin.H{}, nil)
}
