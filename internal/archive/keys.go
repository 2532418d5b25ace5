package archive

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
)

// keyring holds the public half of every key that the archive has sealed with, oldest first.
type keyring struct {
	mu      sync.Mutex
	signers []string
}

func (k *keyring) set(signers []string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.signers = signers
}

// OwnKeys returns every key that this archive has sealed with, oldest first. The last is the present one.
func (a *Archive) OwnKeys() []string {
	a.keys.mu.Lock()
	defer a.keys.mu.Unlock()
	return slices.Clone(a.keys.signers)
}

// trustedFor returns the keys whose seals count for a vehicle's exams.
func (a *Archive) trustedFor(vehicle string) ([]string, error) {
	pinned, err := a.carKeys()
	return append(a.OwnKeys(), pinned[vehicle]...), err
}

// allTrusted returns the keys of this archive and of all its cars.
func (a *Archive) allTrusted() ([]string, error) {
	pinned, err := a.carKeys()
	return slices.Concat(append(slices.Collect(maps.Values(pinned)), a.OwnKeys())...), err
}

func (c Config) carKeys() (map[string][]string, error) {
	if c.CarKeys == nil {
		return nil, nil
	}
	return c.CarKeys()
}

// AdoptKeys adds earlier keys of this archive that it has lost with a restore. They are given oldest first.
func (a *Archive) AdoptKeys(earlier []string) error {
	own := a.OwnKeys()
	all := slices.Clone(own)
	at := 0 // each new one goes after the one that it follows there
	for _, signer := range earlier {
		if !slices.Contains(all, signer) && seal.IsSigner(signer) {
			all = slices.Insert(all, at, signer)
		}
		at = slices.Index(all, signer) + 1
	}
	if len(all) == len(own) {
		return nil
	}
	a.keys.set(withLast(all, a.Key.Signer()))
	err := a.saveKeys()
	if err != nil {
		a.keys.set(own) // or the next call would find nothing to save
	}
	return err
}

// openKey loads the key, or makes one, and raises an alarm if it is not the one that the archive had.
func (a *Archive) openKey(ctx context.Context, despiteDamage bool) error {
	listed, known := listedKeys(a.Data), a.knownKeys(ctx)
	key, err := seal.ReadKey(a.Data.Key())
	missing := errors.Is(err, os.ErrNotExist)
	switch {
	case a.Data.IsBackup():
		key, err = a.replaceKeyOfBackup(ctx, known)
	case missing:
		if len(known) > 0 || a.hasSessions(ctx) {
			a.Raise(ctx, "key_lost", "the seal key was missing, and new seals have a new key; the earlier seals stay good. Give auditors the keys again: examtrack key")
		}
		key, err = seal.LoadKey(a.Data.Key())
	case errors.Is(err, seal.ErrDamagedKey) && despiteDamage:
		key, err = a.setKeyAside(ctx, "key_damaged", "was damaged")
	case err == nil && slices.Contains(listed[:max(len(listed)-1, 0)], key.Signer()):
		a.Raise(ctx, "key_changed", "the earlier seal key %s was put back; its chain may have gone on elsewhere, so new seals have a new key", seal.Short(key.Signer()))
		known = withLast(known, listed[len(listed)-1])
		key, err = a.replaceKey()
	case err == nil && len(listed) > 0 && !slices.Contains(append(listed, chainEndIn(a.Data).Signer), key.Signer()):
		if !despiteDamage {
			return fmt.Errorf("%s is not this folder's key; start the recorder, which sets it aside", a.Data.Key())
		}
		known = slices.DeleteFunc(known, func(signer string) bool { return signer == key.Signer() })
		key, err = a.setKeyAside(ctx, "key_changed", "is not this folder's own")
	}
	if err != nil {
		return err
	}
	a.Key = key
	a.keys.set(withLast(known, key.Signer()))
	if !slices.Equal(listed, a.OwnKeys()) {
		// A full disk must not keep the car from starting, and the next start tries again.
		_ = a.logged(ctx, "the list of keys is not written", a.saveKeys())
	}
	return nil
}

// replaceKeyOfBackup begins a new chain: the original may have used the next numbers of the old one.
func (a *Archive) replaceKeyOfBackup(ctx context.Context, known []string) (seal.Key, error) {
	a.Raise(ctx, "restored", "%s; new seals have a new key. Give auditors the keys again: examtrack key", restoredMessage)
	a.keys.set(known)
	if err := a.saveKeys(); err != nil {
		return seal.Key{}, err
	}
	key, err := a.replaceKey()
	if err != nil {
		return key, err
	}
	return key, a.Data.Unmark()
}

func (a *Archive) replaceKey() (seal.Key, error) {
	if err := os.Remove(a.Data.Key()); err != nil && !errors.Is(err, os.ErrNotExist) {
		return seal.Key{}, err
	}
	return seal.LoadKey(a.Data.Key())
}

func (a *Archive) setKeyAside(ctx context.Context, kind, why string) (seal.Key, error) {
	aside, err := a.Data.MoveAside(a.Data.Key())
	if err != nil {
		return seal.Key{}, err
	}
	a.Raise(ctx, kind, "the seal key %s and is set aside in %s; new seals have a new key, and the earlier ones stay good", why, aside)
	return seal.LoadKey(a.Data.Key())
}

// listedKeys takes a damaged list for none.
func listedKeys(data datadir.Dir) []string {
	text, _ := os.ReadFile(data.PublicKeys())
	signers, _ := seal.ReadSigners(text)
	return signers
}

// keysIn returns the keys of which the folder's files give a sign, with the one in the key's file last.
func keysIn(data datadir.Dir) []string {
	known := listedKeys(data)
	if noted := chainEndIn(data); seal.IsSigner(noted.Signer) {
		known = appendNew(known, noted.Signer)
	}
	if key, err := seal.ReadKey(data.Key()); err == nil {
		known = withLast(known, key.Signer())
	}
	return known
}

// knownKeys is keysIn with the database's help. The first release kept no list
// of keys, so without one every chain in the database counts that is no car's.
func (a *Archive) knownKeys(ctx context.Context) []string {
	inFiles := keysIn(a.Data)
	cars, err := a.allTrusted()
	if err != nil || len(listedKeys(a.Data)) > 0 {
		return inFiles
	}
	stored, _ := a.DB.Signers(ctx) // the files still give the last ones
	stored = slices.DeleteFunc(stored, func(signer string) bool {
		return !seal.IsSigner(signer) || slices.Contains(cars, signer) || slices.Contains(inFiles, signer)
	})
	return append(stored, inFiles...)
}

func (a *Archive) saveKeys() error {
	unlock, err := atomicfile.Lock(a.Data.PublicKeys() + ".lock")
	if err != nil {
		return err
	}
	defer unlock()
	var text strings.Builder
	for _, signer := range a.OwnKeys() {
		text.WriteString(seal.PEM(signer))
	}
	return atomicfile.Replace(a.Data.PublicKeys(), atomicfile.Shared, atomicfile.Bytes([]byte(text.String())))
}

func (a *Archive) hasSessions(ctx context.Context) bool {
	page, _ := a.DB.Sessions(ctx, exam.Filter{Limit: 1}) // a database that cannot be read has its own alarm
	return len(page.Sessions) > 0
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// withLast returns a copy of the list that ends with the item.
func withLast(list []string, item string) []string {
	return append(slices.DeleteFunc(slices.Clone(list), func(other string) bool { return other == item }), item)
}
