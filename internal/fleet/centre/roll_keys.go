package centre

import (
	"slices"

	"examtrack/exam"
)

// keyStanding is the centre's answer to the seal key that a car shows.
type keyStanding int

const (
	keyNotAccepted keyStanding = iota
	keyJustPinned
	keyKnown
)

// pinOrCheckKey pins a car's first key. Any other key that is not pinned waits for an admin.
func (r *roll) pinOrCheckKey(car *peer, signer string) (keyStanding, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.offeredKey = ""
	switch {
	case slices.Contains(car.signers, signer):
		return keyKnown, nil
	case len(car.signers) > 0:
		car.offeredKey = signer
		return keyNotAccepted, nil
	}
	if err := r.pin(car, signer); err != nil {
		return keyNotAccepted, err
	}
	return keyJustPinned, nil
}

func (r *roll) acceptKey(number, signer string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	car := r.byNumber[number]
	if car == nil || signer == "" || car.offeredKey != signer {
		return exam.Errorf(exam.Conflict, "key_not_offered", "that vehicle does not offer that key")
	}
	return r.pin(car, signer)
}

// pin writes the key to the registry before it counts. The caller holds the lock.
func (r *roll) pin(car *peer, signer string) error {
	signers, err := r.registry.pin(car.number, signer)
	if err != nil {
		return err
	}
	car.signers = signers
	return nil
}

func (r *roll) signersOf(car *peer) []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.signers
}
