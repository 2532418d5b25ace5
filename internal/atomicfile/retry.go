package atomicfile

import "time"

// On Windows a file cannot be replaced while anybody reads it, or be opened at the moment that it is replaced.
// Both pass in milliseconds, unless a virus scanner has taken an interest.
const (
	retries    = 100
	retryPause = 20 * time.Millisecond
)

// retry calls do again for as long as it fails with an error that is passing, up to a limit.
func retry(isPassing func(error) bool, do func() error) error {
	err := do()
	for tries := 0; err != nil && isPassing(err) && tries < retries; tries++ {
		time.Sleep(retryPause)
		err = do()
	}
	return err
}
