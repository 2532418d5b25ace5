package seal

import (
	"cmp"
	"fmt"
	"slices"

	"examtrack/exam"
)

// Break is a place where a signer's chain of seals does not hold.
type Break struct {
	Signer string `json:"signer"`
	From   int64  `json:"from"` // the first and last of the missing seals
	To     int64  `json:"to"`
	Fork   bool   `json:"fork"` // none is missing, but seal From is there twice or follows another than the one before it
}

func (b Break) String() string {
	switch {
	case b.Fork:
		return fmt.Sprintf("key %s: the chain forks at seal %d", Short(b.Signer), b.From)
	case b.From == b.To:
		return fmt.Sprintf("key %s: seal %d is missing", Short(b.Signer), b.From)
	}
	return fmt.Sprintf("key %s: seals %d to %d are missing", Short(b.Signer), b.From, b.To)
}

// Breaks returns what is wrong with the chains that the links form. It sorts links.
func Breaks(links []exam.Link) (breaks []Break) {
	slices.SortFunc(links, func(a, b exam.Link) int {
		return cmp.Or(cmp.Compare(a.Signer, b.Signer), cmp.Compare(a.Sequence, b.Sequence), cmp.Compare(a.SHA256, b.SHA256))
	})
	var last exam.Link
	for _, l := range links {
		if l.Signer != last.Signer {
			last = exam.Link{Signer: l.Signer}
		}
		switch {
		case l == last: // a copy
		case l.Sequence > last.Sequence+1:
			breaks = append(breaks, Break{Signer: l.Signer, From: last.Sequence + 1, To: l.Sequence - 1})
		case l.Sequence == last.Sequence || l.Previous != last.SHA256:
			breaks = append(breaks, Break{Signer: l.Signer, From: l.Sequence, To: l.Sequence, Fork: true})
		}
		last = l
	}
	return breaks
}
