package atomicfile_test

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"

	"examtrack/internal/atomicfile"
	. "examtrack/internal/testkit"
)

func increment(n *int) error {
	*n++
	return nil
}

func TestAMissingJSONFileIsTheZeroValue(t *testing.T) {
	Equal(t, "value", Must(atomicfile.ReadJSON[[]string](filepath.Join(t.TempDir(), "absent.json"))), nil)
}

func TestNoUpdateIsLostAndNoReaderSeesHalf(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file while it is being read")
	}
	const writers, updates = 4, 10
	path := filepath.Join(t.TempDir(), "count.json")
	var group errgroup.Group
	for range writers {
		group.Go(func() error {
			for range updates {
				updateErr := atomicfile.UpdateJSON(path, increment)
				_, readErr := atomicfile.ReadJSON[int](path)
				if err := cmp.Or(updateErr, readErr); err != nil {
					return err
				}
			}
			return nil
		})
	}
	OK(t, group.Wait())
	Equal(t, "count", Must(atomicfile.ReadJSON[int](path)), writers*updates)
}

func TestAFailedUpdateLeavesTheFileAndFreesTheLock(t *testing.T) {
	for _, c := range []struct {
		name, content string
		change        func(*int) error
		want          string
	}{
		{"the change is refused", "7", func(n *int) error { return cmp.Or(increment(n), errors.New("refused")) }, "refused"},
		{"the file is damaged", "{7", increment, "count.json is damaged; take it from a backup"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "count.json")
			OK(t, os.WriteFile(path, []byte(c.content), 0o600))
			Contains(t, fmt.Sprint(atomicfile.UpdateJSON(path, c.change)), c.want)
			Equal(t, "file", string(Must(os.ReadFile(path))), c.content)
			lock := flock.New(path + ".lock")
			defer lock.Close()
			Equal(t, "free", Must(lock.TryLock()), true)
		})
	}
}
