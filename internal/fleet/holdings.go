package fleet

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// ReadHoldings returns what a database holds of one car, whose keys are signers.
func ReadHoldings(ctx context.Context, db *storage.DB, vehicle string, signers []string) (h Holdings, err error) {
	for _, signer := range signers {
		seals, err := db.Holdings(ctx, signer)
		if err != nil {
			return h, err
		}
		h.Chains = append(h.Chains, chainOf(signer, seals))
	}
	err = db.EachSession(ctx, exam.Filter{Vehicle: vehicle, State: exam.Stopped}, func(s exam.Session) error {
		// One that cannot be read, or that none of these keys has signed, is as good as not there.
		record, err := db.Record(ctx, s.ID)
		at := slices.IndexFunc(signers, func(signer string) bool { return err == nil && seal.StopHolds([]string{signer}, record) })
		if at >= 0 {
			h.Waiting = append(h.Waiting, Waiting{Session: s.ID, Signed: record.SignedID(), Ending: record.Ending(), Signer: signers[at], Marks: len(record.Marks)})
		}
		return ctx.Err()
	})
	if errors.Is(err, storage.ErrDamaged) {
		return h, nil
	}
	return h, err
}

func chainOf(signer string, seals []storage.Holding) Chain {
	chain := Chain{Signer: signer}
	for _, each := range seals {
		chain.Held.Add(each.Sequence)
		if each.Rebuilt {
			chain.Rebuilt.Add(each.Sequence)
		}
		if each.Expired {
			chain.Expired.Add(each.Sequence)
		}
	}
	return chain
}

// Has reports whether the key is one of the car's.
func (h Holdings) Has(signer string) bool {
	return slices.ContainsFunc(h.Chains, func(c Chain) bool { return c.Signer == signer })
}

// Chain returns the chain of a key, which is empty if the key is not among them.
func (h Holdings) Chain(signer string) Chain {
	if at := slices.IndexFunc(h.Chains, func(c Chain) bool { return c.Signer == signer }); at >= 0 {
		return h.Chains[at]
	}
	return Chain{Signer: signer}
}

// Gives returns the seals that this archive can give to the other: those which that lacks, or has without their raw bytes.
func (c Chain) Gives(other Chain) (numbers []int64) {
	for number := range c.Held.All {
		lacks := !other.Held.Has(number) || other.Rebuilt.Has(number) && !c.Rebuilt.Has(number)
		if lacks && !c.Expired.Has(number) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// GivesWaiting returns the exams with no seal which the other archive does not list, or lists with fewer marks.
// It may have them all the same, with a seal by now.
func (h Holdings) GivesWaiting(other Holdings) (exams []Waiting) {
	marks := map[uuid.UUID]int{}
	for _, w := range other.Waiting {
		marks[w.Ending] = w.Marks
	}
	for _, w := range h.Waiting {
		if count, listed := marks[w.Ending]; !listed || count < w.Marks {
			exams = append(exams, w)
		}
	}
	return exams
}
