package web

import (
	"net"
	"net/http"
	"net/netip"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/account"
)

// A group is a set of the kinds of caller.
type group uint8

const (
	strangers group = 1 << iota
	kiosk
	auditor
	operator
	admins

	operators = operator | admins
	readers   = auditor | operators
	anyone    = strangers | kiosk | readers
)

var groupOf = map[account.Role]group{account.Auditor: auditor, account.Operator: operator, account.Admin: admins}

// byLocal names whoever is at this machine while there is no account.
const byLocal = "(local)"

// caller is who sent a request.
type caller struct {
	name     string
	group    group
	loggedIn bool // with a cookie, and so can log out
}

func (who caller) is(g group) bool { return who.group&g != 0 }

type callerKey struct{}

func callerOf(c *gin.Context) caller {
	value, _ := c.Get(callerKey{})
	who, _ := value.(caller)
	return who
}

var crossOrigin http.CrossOriginProtection

// admit lets a request through only from the allowed callers.
func (s *server) admit(allowed group) func(*gin.Context) error {
	return func(c *gin.Context) error {
		if crossOrigin.Check(c.Request) != nil {
			return exam.Errorf(exam.Forbidden, "cross_site", "a page of another site may not write here")
		}
		who, err := s.identify(c)
		c.Set(callerKey{}, who)
		switch {
		case err != nil || who.is(allowed):
			return err
		case who.is(strangers | kiosk):
			return exam.Errorf(exam.Unauthorized, "login", "log in, or send a valid token as Authorization: Bearer")
		}
		return exam.Errorf(exam.Forbidden, "role", "this account's role may not do that")
	}
}

// identify says who sent a request. A wrong token makes a stranger, even on the kiosk's own machine.
func (s *server) identify(c *gin.Context) (caller, error) {
	stranger := caller{group: strangers}
	accounts, err := s.Accounts.Load()
	if err != nil {
		return stranger, err
	}
	// A request with any other Host may come from a site that has pointed its own name at this machine.
	ownHost := isLoopback(c.Request.Host)
	if len(accounts) == 0 && s.loopback {
		if !ownHost {
			return stranger, exam.Errorf(exam.Forbidden, "foreign_host", "with no account yet, this server answers only as localhost")
		}
		if isProxied(c.Request) {
			return stranger, exam.Errorf(exam.Forbidden, "proxied", "with no account yet, this server does not answer through a proxy; add one with 'examtrack user add'")
		}
		return caller{name: byLocal, group: admins}, nil
	}

	if header := c.GetHeader("Authorization"); header != "" {
		scheme, token, _ := strings.Cut(header, " ")
		if a, ok := accounts.ByToken(strings.TrimSpace(token)); ok && strings.EqualFold(scheme, "Bearer") {
			return caller{name: a.Name, group: groupOf[a.Role]}, nil
		}
		return stranger, nil
	}
	id, err := s.loggedIn(c)
	if a, ok := accounts.ByID(id); ok || err != nil {
		return caller{name: a.Name, group: groupOf[a.Role], loggedIn: true}, err
	}
	if s.Kiosk && ownHost && isLoopback(c.Request.RemoteAddr) && !isProxied(c.Request) {
		return caller{name: "(kiosk)", group: kiosk}, nil
	}
	return stranger, nil
}

// isProxied reports whether a request shows that a proxy has passed it on, so that it only seems to come from this machine.
func isProxied(r *http.Request) bool {
	for name := range r.Header {
		if strings.HasPrefix(name, "X-Forwarded-") || name == "Forwarded" || name == "X-Real-Ip" || name == "Via" {
			return true
		}
	}
	// Left to itself nginx adds no header, but speaks HTTP/1.0, which no browser does.
	return !r.ProtoAtLeast(1, 1) && strings.HasPrefix(r.UserAgent(), "Mozilla/")
}

func isLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
	}
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.Unmap().IsLoopback()
}
