package centre

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

const madeUp fleet.Secret = "MADEUPSECRETFORTESTSONLY22MADEUPSECRETFORTESTSONLY22"

func newRegistry(t *testing.T) Registry { return Registry(filepath.Join(t.TempDir(), "vehicles.json")) }

func TestACarHasOneSecretAtATimeAndKeepsItsKeys(t *testing.T) {
	r := newRegistry(t)
	Equal(t, "cars at first", len(Must(r.Load())), 0)
	first, second := fleet.Join{Vehicle: "01"}, fleet.Join{Vehicle: "01"}
	OK(t, r.Add(&first))
	Must(r.pin("01", []string{"key"}))
	Equal(t, "keys after pinning one twice", Must(r.pin("01", []string{"key"}))["01"].Signers, []string{"key"})

	Contains(t, fmt.Sprint(r.Add(&second)), "vehicle 01 exists")
	Contains(t, fmt.Sprint(r.Remove("02")), "there is no vehicle 02")
	Equal(t, "after two refusals", Must(r.Load()), Vehicles{"01": {Secret: first.Secret, Signers: []string{"key"}}})

	OK(t, r.Remove("01"))
	Equal(t, "after the removal", Must(r.Load()), Vehicles{"01": {Signers: []string{"key"}}})
	Contains(t, fmt.Sprint(r.Remove("01")), "there is no vehicle 01")

	OK(t, r.Add(&second))
	Equal(t, "after adding it again", Must(r.Load()), Vehicles{"01": {Secret: second.Secret, Signers: []string{"key"}}})
	Equal(t, "the secret is new", second.Secret != first.Secret, true)
}

func TestAReleasedRegistryIsRead(t *testing.T) {
	r := newRegistry(t)
	OK(t, os.WriteFile(string(r), []byte(`{"01": {"secret": "`+madeUp+`", "signers": ["key"]}, "02": {"secret": "", "signers": null}}`), 0o600))
	Equal(t, "vehicles", Must(r.Load()), Vehicles{"01": {Secret: madeUp, Signers: []string{"key"}}, "02": {}})
}

func TestADamagedRegistryIsNotWrittenOver(t *testing.T) {
	r := newRegistry(t)
	OK(t, os.WriteFile(string(r), []byte(`{"01": {"sec`), 0o600))
	Contains(t, fmt.Sprint(r.Add(&fleet.Join{Vehicle: "02"})), string(r))
	Equal(t, "file", string(Must(os.ReadFile(string(r)))), `{"01": {"sec`)
}

func TestAClustersUserEntryIsTheReleasedOne(t *testing.T) {
	Equal(t, "entry", Vehicle{Secret: madeUp}.NATSUser("01"),
		`{user: "car-01", password: "af8ea7d23547c5245ac082440131e5ed425856cb4e7288989c7910a5bcf6bea6", `+
			`permissions: {publish: "examtrack.up.01.>", subscribe: "examtrack.down.01.>", allow_responses: true}}`)
}
