package centre

import (
	"sync"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// roll is what the centre knows of its cars. Each of its methods, here and in the
// files named roll_*, takes the lock once and makes a whole decision under it.
type roll struct {
	registry  Registry
	clock     clock.Clock
	intervals Intervals

	mu       sync.Mutex
	byNumber map[string]*peer
	vehicles Vehicles // as last read, with the removed ones
}

// peer is one car under one secret. The roll's lock guards all but the first two fields, which never change.
type peer struct {
	number string
	secret fleet.Secret

	signers []string  // its pinned seal keys
	key     *shownKey // nil until it has polled

	beats, polls newest
	seen         fleet.Seen
	loginRefused bool // since it was last heard

	beat        *fleet.Beat    // nil until the car is heard
	heardAt     time.Duration  // the centre's uptime at that beat
	sharedUntil time.Duration  // the uptime until which it counts as two computers
	sessions    []exam.Session // the last few that it told of, which may not have arrived yet
	unnoted     bool           // they have changed since the database was told of them
	reserved    reservation

	answeredParcel string
	receipt        fleet.Receipt // for answeredParcel
	nextReceipt    chan struct{} // closed when another receipt takes its place
	judging        bool          // a whole parcel that came in pieces is being verified and stored
	trouble        error         // why the centre could not store its last piece or parcel
	download       *download     // what it is downloading

	chainVersion, checkedVersion int // the chain has grown while these differ
	breaks                       []seal.Break
}

func newRoll(registry Registry, clock clock.Clock, intervals Intervals) *roll {
	return &roll{registry: registry, clock: clock, intervals: intervals, byNumber: map[string]*peer{}}
}

// followRegistry takes up what other processes have changed, and returns the cars whose secret no longer holds.
func (r *roll) followRegistry() (withdrawn []string, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	vehicles, err := r.registry.Load()
	if err != nil {
		return nil, err
	}
	r.vehicles = vehicles
	for number, car := range r.byNumber {
		if vehicles[number].Secret != car.secret {
			delete(r.byNumber, number)
			withdrawn = append(withdrawn, number)
		}
	}
	for number, vehicle := range vehicles {
		if !vehicle.Active() {
			continue
		}
		if r.byNumber[number] == nil {
			r.byNumber[number] = newPeer(number, vehicle)
		}
		r.byNumber[number].signers = vehicle.Signers
	}
	return withdrawn, nil
}

// sender decrypts a message into v and returns its car. It returns nil unless the car that the subject names wrote it.
func (r *roll) sender(subject string, data []byte, v any) *peer {
	r.mu.Lock()
	car := r.byNumber[fleet.VehicleOf(subject)]
	r.mu.Unlock()
	if car == nil || car.secret.Unwrap(subject, data, v) != nil {
		return nil
	}
	return car
}

// noteLogin takes up a car that has only just been added, so that its first poll is answered.
// A wrong password under a known car's name shows on that car's status.
func (r *roll) noteLogin(number string, admitted bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car := r.byNumber[number]
	switch {
	case car != nil:
		car.loginRefused = !admitted
	case admitted:
		if vehicles, _ := r.registry.Load(); vehicles[number].Active() { // the next refresh reports a failure
			r.byNumber[number] = newPeer(number, vehicles[number])
		}
	}
}

func newPeer(number string, v Vehicle) *peer {
	return &peer{number: number, secret: v.Secret, signers: v.Signers, nextReceipt: make(chan struct{}), chainVersion: 1}
}
