package centre

import (
	"errors"
	"fmt"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// maxKeys of one car are pinned. Each loss or restore makes one.
const maxKeys = 200

// keyStanding is the centre's answer to the seal key that a car shows.
type keyStanding int

const (
	keyNotAccepted keyStanding = iota
	keyJustPinned
	keyKnown
)

// shownKey is what a car's last poll has shown, and how that stands.
type shownKey struct {
	run      string   // the car's; empty for the first release
	signers  []string // its earlier keys that nobody else has, and then its present one
	accepted bool
	problem  error // why no admin can accept it
}

// offered returns the key if it waits for an admin.
func (k *shownKey) offered() string {
	if k == nil || k.accepted || k.problem != nil {
		return ""
	}
	return k.signers[len(k.signers)-1]
}

// pinOrCheckKey pins a car's first key. Any other key that is not pinned waits for an admin. A pinned key
// vouches for the car's earlier ones. It fails for a key that is none, is not proved, or is somebody else's.
func (r *roll) pinOrCheckKey(car *peer, poll fleet.Poll, centreKeys []string) (keyStanding, error) {
	proofErr := checkProof(car.number, poll)
	r.mu.Lock()
	defer r.mu.Unlock()
	car.key = &shownKey{run: poll.Stamp.Run, problem: proofErr}
	if proofErr != nil {
		return keyNotAccepted, proofErr
	}
	known := slices.Contains(car.signers, poll.Signer)
	owner := r.vehicles.ownerOf(poll.Signer, car.number)
	if !known && (slices.Contains(centreKeys, poll.Signer) || r.vehicles[owner].Active()) {
		car.key.problem = fmt.Errorf("its seal key is %s's; give this car a data folder of its own, and keep the old one until its exams are delivered", describeOwner(owner))
		return keyNotAccepted, car.key.problem
	}
	for _, earlier := range poll.Earlier { // only a key that is proved can vouch for them
		if poll.Stamp.Protocol > 0 && seal.IsSigner(earlier) && !slices.Contains(centreKeys, earlier) && r.vehicles.ownerOf(earlier, car.number) == "" {
			car.key.signers = append(car.key.signers, earlier)
		}
	}
	car.key.signers = append(car.key.signers, poll.Signer)

	// The key of a vehicle that was removed may have moved with its computer, which an admin knows.
	if isFirst := len(car.signers) == 0 && owner == ""; !known && !isFirst {
		return keyNotAccepted, nil
	}
	if err := r.pin(car); err != nil {
		car.key.problem = err
		return keyNotAccepted, err
	}
	if known {
		return keyKnown, nil
	}
	return keyJustPinned, nil
}

// checkProof cannot ask one of the first release's cars, which prove their key only with each parcel.
func checkProof(vehicle string, poll fleet.Poll) error {
	switch {
	case !seal.IsSigner(poll.Signer) || len(poll.Earlier) >= maxKeys:
		return errors.New("what it shows as its seal key is none")
	case poll.Stamp.Protocol > 0 && !seal.Proves(poll.Signer, poll.Claim(vehicle), poll.Proof):
		return errors.New("it has not proved that it holds the seal key that it shows")
	}
	return nil
}

func describeOwner(vehicle string) string {
	if vehicle == "" {
		return "the centre"
	}
	return "vehicle " + vehicle
}

func (r *roll) acceptKey(number, signer string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	car := r.byNumber[number]
	if car == nil || signer == "" || car.key.offered() != signer {
		return exam.Errorf(exam.Conflict, "key_not_offered", "that vehicle does not offer that key")
	}
	if err := r.pin(car); err != nil {
		return exam.Errorf(exam.Unavailable, "storage", "%v", err)
	}
	return nil
}

// pin accepts the keys that the car has shown. They are written to the registry before they count. The caller holds the lock.
func (r *roll) pin(car *peer) error {
	if slices.ContainsFunc(car.key.signers, func(signer string) bool { return !slices.Contains(car.signers, signer) }) {
		vehicles, err := r.registry.pin(car.number, car.key.signers)
		if err != nil {
			return fmt.Errorf("the centre cannot note its seal key: %w", err)
		}
		r.vehicles, car.signers = vehicles, vehicles[car.number].Signers
		car.answeredParcel = "" // it may have been refused for want of these
	}
	car.key.accepted = true
	return nil
}

// signersOf returns the car's pinned keys, and whether the one that it last showed is among them.
func (r *roll) signersOf(car *peer) (signers []string, accepted bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.signers, car.key != nil && car.key.accepted
}
