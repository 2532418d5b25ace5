package centre

import (
	"maps"
	"slices"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// noteReceipt keeps the answer to a car's parcel, and wakes the poll that waits for it.
func (r *roll) noteReceipt(car *peer, parcel string, receipt fleet.Receipt) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.answeredParcel, car.receipt, car.trouble = parcel, receipt, nil
	car.chainVersion++
	close(car.nextReceipt)
	car.nextReceipt = make(chan struct{})
}

// receiptFor returns the parcel's receipt, or else a channel that is closed when it may be there.
func (r *roll) receiptFor(car *peer, parcel string) (*fleet.Receipt, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if car.answeredParcel != parcel {
		return nil, car.nextReceipt
	}
	return new(car.receipt), nil
}

// beginJudging reports whether the caller is to judge the car's parcel. If so, it calls endJudging.
func (r *roll) beginJudging(car *peer) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if car.judging {
		return false
	}
	car.judging = true
	return true
}

func (r *roll) endJudging(car *peer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.judging = false
}

// noteTrouble keeps why a car's upload cannot be stored, until one is.
func (r *roll) noteTrouble(car *peer, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.trouble = err
}

// trouble returns why the upload of a car that is still trying cannot be stored, or nil.
func (r *roll) trouble() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, number := range slices.Sorted(maps.Keys(r.byNumber)) {
		car := r.byNumber[number]
		if _, stale := r.silence(car); car.trouble != nil && !stale {
			return car.trouble
		}
	}
	return nil
}

func (r *roll) setDownload(car *peer, next *download) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.download = next
}

func (r *roll) downloadOf(car *peer) *download {
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.download
}

// chain is a car's seals, as they stood at one version.
type chain struct {
	car     *peer
	signers []string
	version int
}

// uncheckedChains returns the chains that have grown since their breaks were noted.
func (r *roll) uncheckedChains() (chains []chain) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, car := range r.byNumber {
		if car.chainVersion != car.checkedVersion {
			chains = append(chains, chain{car: car, signers: car.signers, version: car.chainVersion})
		}
	}
	return chains
}

// noteBreaks keeps what a check found. A chain that has grown meanwhile stays unchecked.
func (r *roll) noteBreaks(checked chain, breaks []seal.Break) {
	r.mu.Lock()
	defer r.mu.Unlock()
	checked.car.breaks, checked.car.checkedVersion = breaks, checked.version
}
