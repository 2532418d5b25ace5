package atomicfile

import (
	"errors"
	"testing"
	"testing/synctest"

	. "examtrack/internal/testkit"
)

func TestOnlyAPassingErrorIsTriedAgainAndNotForEver(t *testing.T) {
	passing, lasting := errors.New("in use"), errors.New("no such file")
	for name, c := range map[string]struct {
		failure         error
		failures, tries int
		want            error
	}{
		"a reader lets go":     {passing, 3, 4, nil},
		"a reader never does":  {passing, 1000, retries + 1, passing},
		"any other error ends": {lasting, 3, 1, lasting},
	} {
		synctest.Test(t, func(t *testing.T) {
			tries := 0
			err := retry(func(err error) bool { return errors.Is(err, passing) }, func() error {
				tries++
				if tries > c.failures {
					return nil
				}
				return c.failure
			})
			Equal(t, name, []any{err, tries}, []any{c.want, c.tries})
		})
	}
}
