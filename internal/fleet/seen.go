package fleet

import "slices"

// remembered messages are over a quarter of an hour of polls, and far more commands than one's life can hold.
const remembered = 1024

// Seen knows the last messages by their nonces, with which each begins. It is not safe for concurrent use.
type Seen struct {
	nonces [][12]byte
	oldest int
}

// Add notes a message that has been unwrapped, and reports whether it is new.
func (s *Seen) Add(message []byte) (isNew bool) {
	nonce := [12]byte(message)
	switch {
	case slices.Contains(s.nonces, nonce):
		return false
	case len(s.nonces) < remembered:
		s.nonces = append(s.nonces, nonce)
	default:
		s.nonces[s.oldest] = nonce
		s.oldest = (s.oldest + 1) % remembered
	}
	return true
}
