package account_test

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

// allowed makes 30 attempts at one name, and returns how many may go ahead.
func allowed(l *account.Limiter, client, name string) (count int) {
	for range 30 {
		if l.Allow(client, name) {
			count++
		}
	}
	return count
}

func TestAClientHasFiveTriesAtEachName(t *testing.T) {
	var l account.Limiter
	Equal(t, "tries", allowed(&l, "a", "li"), 5)
	Equal(t, "tries at another name", allowed(&l, "a", "wang"), 5)
	Equal(t, "tries of another client", allowed(&l, "b", "li"), 5)
}

func TestAClientHasTwentyTriesInAll(t *testing.T) {
	var l account.Limiter
	for i := range 20 {
		Equal(t, fmt.Sprint("try ", i+1), l.Allow("a", fmt.Sprint(i)), true)
	}
	Equal(t, "tries at a new name", allowed(&l, "a", "li"), 0)
}

func TestALockoutEndsFiveMinutesAfterTheLastTryThatCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // whose sleeps take no real time
		var l account.Limiter
		allowed(&l, "a", "li")
		time.Sleep(5 * time.Minute)
		Equal(t, "tries at five minutes", allowed(&l, "a", "li"), 0)
		time.Sleep(time.Second)
		Equal(t, "tries a second later", allowed(&l, "a", "li"), 5)
	})
}

func TestALoginForgivesOnlyTheTriesAtItsOwnName(t *testing.T) {
	var l account.Limiter
	for _, name := range []string{"li", "wang", "zhang", "zhao"} {
		allowed(&l, "a", name)
	}
	l.Succeeded("a", "li")
	Equal(t, "tries at another name", allowed(&l, "a", "wang"), 0)
	Equal(t, "tries at that name", allowed(&l, "a", "li"), 5)
	Equal(t, "tries at a new name", allowed(&l, "a", "qian"), 0)
}
