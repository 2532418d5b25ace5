package centre

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestTheServerLetsEachCarUseOnlyItsOwnSubjects(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	first, second := c.connect("01"), c.connect("02")
	OK(t, c.registry.Add(&fleet.Join{Vehicle: "03"}))
	OK(t, c.registry.Remove("03"))

	for _, login := range []struct{ name, user, password string }{
		{"no credentials", "", ""},
		{"another car's password", "car-01", second.Secret.Password()},
		{"the secret for a password", "car-01", string(first.Secret)},
		{"the bare number", "01", first.Secret.Password()},
		{"a car as the centre", centreUser, first.Secret.Password()},
		{"an unknown car", "car-09", fleet.Secret("").Password()},
		{"a removed car, whose secret is empty", "car-03", fleet.Secret("").Password()},
	} {
		t.Run("no login with "+login.name, func(t *testing.T) {
			if _, err := c.dial(login.user, login.password); !errors.Is(err, nats.ErrAuthorization) {
				t.Fatalf("got %v", err)
			}
		})
	}
	denied := func(t *testing.T, act, subject string) {
		t.Helper()
		OK(t, first.conn.Flush())
		Contains(t, fmt.Sprint(first.conn.LastError()), fmt.Sprintf("Permissions Violation for %s to %q", act, subject))
	}
	for _, subject := range []string{fleet.Up("02", fleet.Beats), fleet.Down("02", fleet.Commands), "$JS.API.STREAM.INFO." + fleet.Stream} {
		t.Run("no sending to "+subject, func(t *testing.T) {
			OK(t, first.conn.Publish(subject, nil))
			denied(t, "Publish", subject)
		})
	}
	for _, subject := range []string{fleet.Up("02", fleet.Chunks), fleet.Down("02", fleet.Commands), ">"} {
		t.Run("no listening to "+subject, func(t *testing.T) {
			Must(first.conn.SubscribeSync(subject))
			denied(t, "Subscription", subject)
		})
	}
	t.Run("a failed login is logged without its port", func(t *testing.T) {
		Eventually(t, "it is logged", func() bool { return strings.Contains(c.log.String(), "NATS: 127.0.0.1 - ") })
	})
}

func TestAWithdrawnCarIsCutOffAndTheOthersAreNot(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	withdrawn, other := c.connect("01"), c.join("02", newSigner(t))
	OK(t, c.registry.Remove("01"))

	Eventually(t, "its connection ends", withdrawn.conn.IsClosed)
	Equal(t, "its status", c.statusOf("01"), CarStatus{})
	_, err := c.dial("car-01", withdrawn.Secret.Password())
	Equal(t, "its login is refused", errors.Is(err, nats.ErrAuthorization), true)
	Equal(t, "the other car is served", other.poll(fleet.Poll{Signer: other.signer}).KeyAccepted, true)
}
