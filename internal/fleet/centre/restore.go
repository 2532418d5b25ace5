package centre

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/atomicfile"
)

// TakeFromBackup completes a restore, which keeps a centre's own list of cars and its certificate as the newer ones.
// Either may have been lost and begun again since the backup. It does nothing for a backup that is no centre's.
func TakeFromBackup(backup, data datadir.Dir) error {
	then, err := Registry(backup.Vehicles()).Load()
	if err != nil || len(then) == 0 {
		return err
	}
	joinedSince := false
	err = atomicfile.UpdateJSON(data.Vehicles(), func(now *Vehicles) error {
		for number, v := range *now {
			joinedSince = joinedSince || v.Active() && v.Secret != then[number].Secret
		}
		*now = now.withEarlier(then)
		return nil
	})
	if err != nil || joinedSince {
		return err // the newest join file pins the certificate that is there
	}
	return takeCertificate(backup.FleetCertificate(), data.FleetCertificate())
}

// withEarlier adds the cars and keys that only an earlier list has. No command ever takes either off a list.
func (all Vehicles) withEarlier(earlier Vehicles) Vehicles {
	merged := maps.Clone(earlier)
	for number, v := range all {
		merged[number] = Vehicle{Secret: v.Secret, Signers: withLostKeys(v.Signers, earlier[number].Signers)}
	}
	return merged
}

// withLostKeys puts each lost key after the one that it followed. The order tells a car which keys were its own.
func withLostKeys(signers, earlier []string) []string {
	signers, next := slices.Clone(signers), 0
	for _, signer := range earlier {
		if !slices.Contains(signers, signer) {
			signers = slices.Insert(signers, next, signer)
		}
		next = slices.Index(signers, signer) + 1
	}
	return signers
}

// takeCertificate keeps the one that it replaces beside it.
func takeCertificate(from, to string) error {
	pinned, err := os.ReadFile(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil // the centre uses an existing cluster
	}
	present, _ := os.ReadFile(to) // the restore has filled in one that was missing
	if err != nil || bytes.Equal(pinned, present) {
		return err
	}
	if err := atomicfile.Replace(to+".replaced", atomicfile.Private, atomicfile.Bytes(present)); err != nil {
		return err
	}
	return atomicfile.Replace(to, atomicfile.Private, atomicfile.Bytes(pinned))
}
