package datadir

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"examtrack/internal/atomicfile"
)

// Restore puts a backup's database in place of the folder's own, and fills in the files that the folder lacks.
// Nothing is erased: what it replaces goes to the folder that it returns. The caller must hold the lock.
//
// If the folder is the one that the backup was taken of, its accounts and vehicles are newer than the backup's, and stay.
// So does its key, unless nothing shows where that key's chain ends. The folder then gets the
// backup's mark, and so a new key when it is opened.
func (d Dir) Restore(ctx context.Context, backup Dir, isOriginal bool) (replaced Dir, err error) {
	if err := backup.checkExists(); err != nil {
		return "", err
	}
	staged, err := os.MkdirTemp(string(d), stagedRestore)
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(staged)
	atomicfile.InheritOwner(staged)
	if _, err := backup.copyDatabase(ctx, Dir(staged)); err != nil {
		return "", err
	}
	if !exists(d.Key()) || isOriginal && !exists(d.ChainEnd()) && !exists(d.Exports()) {
		if err := d.markAsBackup(); err != nil {
			return "", err
		}
	}
	if err := backup.copyExports(".", d, func(string) bool { return true }); err != nil {
		return "", err
	}
	outgoing, err := d.stageSecrets(backup, Dir(staged), isOriginal)
	if err != nil {
		return "", err
	}
	if err := errors.Join(syncFile(Dir(staged).Database()), atomicfile.MakeDir(d.Exports())); err != nil {
		return "", err
	}

	if outgoing = append(outgoing, d.databaseFiles()...); slices.ContainsFunc(outgoing, exists) {
		aside, err := d.moveTo("replaced-", outgoing...)
		if err != nil {
			return "", err
		}
		replaced = Dir(aside)
	}
	defer atomicfile.InheritOwner(d.Database())
	return replaced, Dir(staged).moveInto(d)
}

// stageSecrets copies the backup's small files that are to be used, and returns the folder's own that they replace.
func (d Dir) stageSecrets(backup, staged Dir, isOriginal bool) (outgoing []string, err error) {
	for _, name := range backup.secrets() {
		own := d.join(name)
		stays := isOriginal && isWhole(own) || exists(own) && slices.Contains([]string{d.Key(), d.PublicKeys(), d.Alarms()}, own)
		if stays {
			continue
		}
		if err := copyFile(backup.join(name), staged.join(name), atomicfile.Private); err != nil {
			return nil, err
		}
		outgoing = append(outgoing, own)
	}
	return outgoing, nil
}

func isWhole(path string) bool {
	data, err := os.ReadFile(path)
	return err == nil && len(data) > 0 && (filepath.Ext(path) != ".json" || json.Valid(data))
}
