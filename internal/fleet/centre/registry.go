package centre

import (
	"fmt"
	"slices"

	"examtrack/exam"
	"examtrack/internal/atomicfile"
	"examtrack/internal/fleet"
)

// Vehicle is a car that the centre knows.
type Vehicle struct {
	Secret  fleet.Secret `json:"secret"`  // empty once it is removed
	Signers []string     `json:"signers"` // its pinned seal keys, which outlive its removal as its exams do
}

// Active reports whether the car may connect.
func (v Vehicle) Active() bool { return v.Secret != "" }

// Vehicles are the centre's cars by number.
type Vehicles map[string]Vehicle

// Registry is the path of the file of vehicles. A running centre follows it.
type Registry string

// Load reads the vehicles. A missing file holds none, and a damaged one is an error.
func (r Registry) Load() (Vehicles, error) { return atomicfile.ReadJSON[Vehicles](string(r)) }

func (r Registry) update(number string, change func(*Vehicle) error) error {
	return atomicfile.UpdateJSON(string(r), func(all *Vehicles) error {
		if *all == nil {
			*all = Vehicles{}
		}
		v := (*all)[number]
		err := change(&v)
		(*all)[number] = v
		return err
	})
}

// Add gives a car new credentials, and completes its join file with them. It fails if the car has credentials already.
func (r Registry) Add(join *fleet.Join) error {
	return r.update(join.Vehicle, func(v *Vehicle) error {
		if v.Active() {
			return exam.Errorf(exam.Conflict, "vehicle_exists", "vehicle %s exists; remove it first to give it a new join file", join.Vehicle)
		}
		v.Secret = fleet.NewSecret()
		join.Secret = v.Secret
		return nil
	})
}

// Remove withdraws a car's credentials. It fails if the car has none.
func (r Registry) Remove(number string) error {
	return r.update(number, func(v *Vehicle) error {
		if !v.Active() {
			return errNoSuchVehicle(number)
		}
		v.Secret = ""
		return nil
	})
}

func errNoSuchVehicle(number string) error {
	return exam.Errorf(exam.NotFound, "no_vehicle", "there is no vehicle %s", number)
}

// pin adds keys to a car's, and returns all vehicles as they now stand.
func (r Registry) pin(number string, signers []string) (Vehicles, error) {
	err := r.update(number, func(v *Vehicle) error {
		for _, signer := range signers {
			if !slices.Contains(v.Signers, signer) {
				v.Signers = append(v.Signers, signer)
			}
		}
		if len(v.Signers) > maxKeys {
			return fmt.Errorf("a vehicle has at most %d keys", maxKeys)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return r.Load()
}

// Keys returns the pinned keys of every car that the centre has ever known.
func (r Registry) Keys() (map[string][]string, error) {
	vehicles, err := r.Load()
	keys := map[string][]string{}
	for number, v := range vehicles {
		keys[number] = v.Signers
	}
	return keys, err
}

// ownerOf returns another vehicle than that one which has the key, or "". It prefers one that is active.
func (all Vehicles) ownerOf(signer, except string) (owner string) {
	for number, v := range all {
		if number != except && slices.Contains(v.Signers, signer) && (owner == "" || v.Active()) {
			owner = number
		}
	}
	return owner
}

// NATSUser returns the car's entry for the users of an existing cluster's configuration.
func (v Vehicle) NATSUser(number string) string {
	return fmt.Sprintf(`{user: "%s", password: "%s", permissions: {publish: "%s", subscribe: "%s", allow_responses: true}}`,
		fleet.UserOf(number), v.Secret.Password(), fleet.Up(number, fleet.AnyKind), fleet.Down(number, fleet.AnyKind))
}
