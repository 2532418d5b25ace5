package archive_test

import (
	"os"
	"testing"

	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAfterAKeyIsLostTheEarlierSealsAndStopsStillHold(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		damage func(*testing.T, datadir.Dir)
		alarm  string
	}{
		"missing":  {func(t *testing.T, d datadir.Dir) { remove(t, d.Key()) }, "key_lost"},
		"damaged":  {func(t *testing.T, d datadir.Dir) { put(t, d.Key(), "") }, "key_damaged"},
		"replaced": {func(t *testing.T, d datadir.Dir) { remove(t, d.Key()); Must(seal.LoadKey(d.Key())) }, "key_changed"},

		"missing in the first release's folder": {func(t *testing.T, d datadir.Dir) { remove(t, d.Key(), d.PublicKeys()) }, "key_lost"},
		"with every note of it":                 {func(t *testing.T, d datadir.Dir) { remove(t, d.Key(), d.PublicKeys(), d.ChainEnd()) }, "key_lost"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			sealed, waiting, old := rig.Settled(t, a, scored), rig.Settled(t, a, rig.Exam{Candidate: Second}), a.Key.Signer()
			a = rig.Restart(t, a, func() { c.damage(t, a.Data) })
			Equal(t, "alarms", rig.AlarmKinds(a), c.alarm)
			Contains(t, newestAudit(t, a, "alarm").Detail, c.alarm)
			Equal(t, "keys", a.OwnKeys(), []string{old, a.Key.Signer()})

			revise(t, a, sealed.ID, new(80))
			revise(t, a, waiting.ID, new(70))
			Equal(t, "problems", problems(a.Data.Exports()), nil)
			Equal(t, "the corrected exam", check(t, a, sealed.ID), "matches")
			Equal(t, "the archive owns it", Must(a.Owns(t.Context(), sealed)), true)
			a = rig.Restart(t, a, func() {})
			Equal(t, "alarms after another start", rig.AlarmKinds(a), c.alarm)
		})
	}
}

func TestAFirstStartRaisesNoAlarm(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a = rig.Restart(t, a, func() { remove(t, string(a.Data)) })
	rig.Settled(t, a, scored)
	a = rig.Restart(t, a, func() { remove(t, a.Data.PublicKeys()) }) // as an upgrade finds it
	Equal(t, "alarms", rig.AlarmKinds(a), "")
	Equal(t, "keys", a.OwnKeys(), []string{a.Key.Signer()})
}

func TestABackupThatIsPutInPlaceBeginsANewChain(t *testing.T) {
	t.Parallel()
	for name, asMadeBy := range map[string]func(*testing.T, datadir.Dir){
		"this release":      func(*testing.T, datadir.Dir) {},
		"the first release": func(t *testing.T, d datadir.Dir) { remove(t, string(d)+"/backup.txt", d.PublicKeys()) },
	} {
		t.Run(name, func(t *testing.T) {
			original := newArchive(t)
			rig.Settled(t, original, scored)
			backup := rig.Backup(t, original)
			asMadeBy(t, backup)
			rig.Settled(t, original, second)

			restored := rig.FromBackup(t, backup, archive.Config{})
			Equal(t, "alarms", rig.AlarmKinds(restored), "restored")
			Equal(t, "keys", restored.OwnKeys(), []string{original.Key.Signer(), restored.Key.Signer()})
			rig.Settled(t, restored, rig.Exam{Score: new(70)})
			OK(t, os.CopyFS(inExports(original, "restored"), os.DirFS(restored.Data.Exports())))
			Equal(t, "problems of both together", problems(original.Data.Exports()), nil)
			Equal(t, "the key at the next start", rig.Restart(t, restored, func() {}).Key.Signer(), restored.Key.Signer())
		})
	}
}

func TestLostKeysAreAdoptedInTheirPlaces(t *testing.T) {
	t.Parallel()
	a, between := newArchive(t), newArchive(t).Key.Signer()
	first := a.Key.Signer()
	a = rig.Restart(t, a, func() { remove(t, a.Data.Key()) })
	OK(t, a.AdoptKeys([]string{first, between, "no key"}))
	Equal(t, "keys", rig.Restart(t, a, func() {}).OwnKeys(), []string{first, between, a.Key.Signer()})
}

func TestABackupsKeyThatIsCopiedBackSignsNothing(t *testing.T) {
	t.Parallel()
	original := newArchive(t)
	backup := rig.Backup(t, original)
	restored := rig.FromBackup(t, backup, archive.Config{})
	keys := restored.OwnKeys()
	restored = rig.Restart(t, restored, func() { put(t, restored.Data.Key(), string(Must(os.ReadFile(backup.Key())))) })
	Equal(t, "keys", restored.OwnKeys(), append(keys, restored.Key.Signer()))
	Equal(t, "alarms", rig.AlarmKinds(restored), "restored key_changed")
}

func TestAnotherCarsKeySignsNothing(t *testing.T) {
	t.Parallel()
	a, other := newArchive(t), newArchive(t)
	own := a.Key.Signer()
	a = rig.Restart(t, a, func() { put(t, a.Data.Key(), string(Must(os.ReadFile(other.Data.Key())))) })
	Equal(t, "it is the other car's", a.Key.Signer() == other.Key.Signer(), false)
	Equal(t, "keys", a.OwnKeys(), []string{own, a.Key.Signer()})
	Equal(t, "folders set aside", len(a.Data.SetAside()), 1)
}
