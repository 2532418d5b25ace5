package seal_test

import (
	"fmt"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func TestBreaksNameWhereAChainDoesNotHold(t *testing.T) {
	link := func(signer string, n int64) exam.Link {
		l := exam.Link{Signer: signer, Sequence: n, SHA256: fmt.Sprint(signer, n)}
		if n > 1 {
			l.Previous = fmt.Sprint(signer, n-1)
		}
		return l
	}
	a1, a2, a3 := link("a", 1), link("a", 2), link("a", 3)
	for _, c := range []struct {
		name  string
		links []exam.Link
		want  []string
	}{
		{"no seals", nil, nil},
		{"whole, in any order", []exam.Link{a3, a1, a2}, nil},
		{"a copy of a seal", []exam.Link{a1, a2, a2, a3}, nil},
		{"two keys have two chains", []exam.Link{a1, link("b", 1), a2, link("b", 2)}, nil},
		{"the first is missing", []exam.Link{a2, a3}, []string{"key …a: seal 1 is missing"}},
		{"several are missing", []exam.Link{a1, link("a", 5)}, []string{"key …a: seals 2 to 4 are missing"}},
		{"one key does not fill another's hole", []exam.Link{a1, link("b", 2)}, []string{"key …b: seal 1 is missing"}},
		{"two seals have one number", []exam.Link{a1, a2, {Signer: "a", Sequence: 2, SHA256: "other", Previous: "a1"}}, []string{"key …a: the chain forks at seal 2"}},
		{"a seal follows its twin", []exam.Link{a1, {Signer: "a", Sequence: 1, SHA256: "other", Previous: "a1"}}, []string{"key …a: the chain forks at seal 1"}},
		{"a seal follows a stranger", []exam.Link{a1, {Signer: "a", Sequence: 2, SHA256: "a2", Previous: "other"}}, []string{"key …a: the chain forks at seal 2"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got []string
			for _, b := range seal.Breaks(c.links) {
				got = append(got, b.String())
			}
			Equal(t, "breaks", got, c.want)
		})
	}
}
