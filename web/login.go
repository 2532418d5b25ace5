package web

import (
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"golang.org/x/text/width"

	"examtrack/exam"
	"examtrack/internal/account"
)

// loginTime is one shift.
const loginTime = 12 * time.Hour

type loginForm struct{ Name, Next, Problem string }

// loginCookie has the port in its name, because browsers share cookies between the ports of a host.
func loginCookie(c *gin.Context) string {
	return "examtrack_login" + (&url.URL{Host: c.Request.Host}).Port()
}

// loggedIn returns the ID of the account whose cookie the request has, or "".
func (s *server) loggedIn(c *gin.Context) (string, error) {
	secret, _ := c.Cookie(loginCookie(c))
	if secret == "" {
		return "", nil
	}
	if kept, ok := s.unsavedLogins.Load(account.HashSecret(secret)); ok {
		return kept.(string), nil
	}
	// The upper bound ends logins when the clock is set back.
	return s.db.Login(c.Request.Context(), account.HashSecret(secret), time.Now().Add(-loginTime), time.Now().Add(time.Hour))
}

func (s *server) loginPage(c *gin.Context) error {
	return s.render(c, http.StatusOK, "login", loginForm{Next: c.Query("next")})
}

func (s *server) login(c *gin.Context) error {
	body, err := readBody(c, maxJSON)
	if err != nil {
		return err
	}
	values, _ := url.ParseQuery(string(body)) // what does not parse is a wrong password
	form := loginForm{Name: strings.TrimSpace(values.Get("name")), Next: values.Get("next")}
	user, err := s.checkPassword(c, form.Name, values.Get("password"))
	switch {
	case errors.Is(err, errLockedOut):
		form.Problem = "login.locked"
		return s.render(c, http.StatusTooManyRequests, "login", form)
	case errors.Is(err, errWrongPassword):
		form.Problem = "login.wrong"
		return s.render(c, http.StatusUnauthorized, "login", form)
	case err != nil:
		return err
	}
	s.logIn(c, user)
	c.Set(callerKey{}, caller{name: user.Name})
	s.audit(c, "login", "", c.ClientIP())
	c.Redirect(http.StatusSeeOther, ownPath(form.Next))
	return nil
}

var (
	errLockedOut     = exam.Errorf(exam.TooMany, "locked_out", "too many wrong passwords; try again in %.0f minutes", account.LockoutTime.Minutes())
	errWrongPassword = exam.FieldErrorf("present", "wrong_password", "is not the present password")
)

// checkPassword counts the attempt against its client.
func (s *server) checkPassword(c *gin.Context, name, password string) (account.Account, error) {
	if !s.limiter.Allow(c.ClientIP(), width.Fold.String(name)) {
		c.Header("Retry-After", strconv.Itoa(int(account.LockoutTime.Seconds())))
		return account.Account{}, errLockedOut
	}
	accounts, err := s.Accounts.Load()
	if err != nil {
		return account.Account{}, err
	}
	s.hashing.Lock()
	user, ok := accounts.ByPassword(name, password)
	s.hashing.Unlock()
	if !ok {
		s.Logger.Warn("a login failed", "client", c.ClientIP())
		return account.Account{}, errWrongPassword
	}
	s.limiter.Succeeded(c.ClientIP(), width.Fold.String(name))
	return user, nil
}

// logIn gives the browser a cookie for that user.
func (s *server) logIn(c *gin.Context, user account.Account) {
	secret := rand.Text() + rand.Text()
	hash := account.HashSecret(secret)
	if err := s.db.AddLogin(c.Request.Context(), hash, user.ID, time.Now(), time.Now().Add(-loginTime)); err != nil {
		// Somebody must be able to stop the exam while the disk is full.
		s.Logger.Warn("a login is kept in memory only, and ends with a restart", "error", err)
		s.unsavedLogins.Store(hash, user.ID)
		time.AfterFunc(loginTime, func() { s.unsavedLogins.Delete(hash) })
	}
	setCookie(c, loginCookie(c), secret, loginTime)
}

func (s *server) logout(c *gin.Context) error {
	if secret, _ := c.Cookie(loginCookie(c)); secret != "" {
		hash := account.HashSecret(secret)
		_, unsaved := s.unsavedLogins.LoadAndDelete(hash)
		if !unsaved {
			if err := s.db.RemoveLogin(c.Request.Context(), hash); err != nil {
				return err
			}
		}
	}
	setCookie(c, loginCookie(c), "", -time.Second)
	c.Redirect(http.StatusSeeOther, "/login")
	return nil
}

func setCookie(c *gin.Context, name, value string, life time.Duration) {
	http.SetCookie(c.Writer, &http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: c.Request.TLS != nil, SameSite: http.SameSiteLaxMode,
	})
}

// ownPath keeps the login from sending a user on to another site.
func ownPath(next string) string {
	if _, err := url.Parse(next); err != nil || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}
