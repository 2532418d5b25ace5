package centre

import (
	"os"
	"testing"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

// twoFolders returns a centre's backup with two cars, and its data folder, which has made a new certificate since.
func twoFolders(t *testing.T) (backup, data datadir.Dir) {
	backup, data = datadir.Dir(QuickDir(t)), datadir.Dir(QuickDir(t))
	for _, number := range []string{"01", "02"} {
		OK(t, Registry(backup.Vehicles()).Add(&fleet.Join{Vehicle: number}))
		Must(Registry(backup.Vehicles()).pin(number, []string{"old key of " + number}))
	}
	Must(Pin(backup.FleetCertificate(), ""))
	Must(Pin(data.FleetCertificate(), ""))
	return backup, data
}

func TestARestoreBringsBackTheCertificateThatTheCarsPin(t *testing.T) {
	backup, data := twoFolders(t)
	OK(t, os.WriteFile(data.Vehicles(), Must(os.ReadFile(backup.Vehicles())), 0o600))
	OK(t, Registry(data.Vehicles()).Remove("02"))
	OK(t, TakeFromBackup(backup, data))
	Equal(t, "certificate", Must(Pin(data.FleetCertificate(), "")), Must(Pin(backup.FleetCertificate(), "")))
	Equal(t, "the removed car is back", Must(Registry(data.Vehicles()).Load())["02"].Active(), false)
}

func TestARestoreCompletesAListOfCarsThatWasBegunAgain(t *testing.T) {
	backup, data := twoFolders(t)
	join, certificate := fleet.Join{Vehicle: "01"}, Must(Pin(data.FleetCertificate(), ""))
	OK(t, Registry(data.Vehicles()).Add(&join))
	Must(Registry(data.Vehicles()).pin("01", []string{"new key"}))
	OK(t, TakeFromBackup(backup, data))
	Equal(t, "cars", Must(Registry(data.Vehicles()).Load()), Vehicles{
		"01": {Secret: join.Secret, Signers: []string{"old key of 01", "new key"}},
		"02": Must(Registry(backup.Vehicles()).Load())["02"],
	})
	Equal(t, "the certificate that the new join file pins", Must(Pin(data.FleetCertificate(), "")), certificate)
}

// A car takes back only the keys that follow the first one which it knows.
func TestARestorePutsALostKeyAfterTheOneThatItFollowed(t *testing.T) {
	now := Vehicles{"01": {Signers: []string{"first", "newest"}}}
	then := Vehicles{"01": {Signers: []string{"first", "lost"}}}
	Equal(t, "keys", now.withEarlier(then)["01"].Signers, []string{"first", "lost", "newest"})
}
