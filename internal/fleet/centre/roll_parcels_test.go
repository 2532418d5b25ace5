package centre

import (
	"testing"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestAReceiptWakesThePollAndAnswersOnlyItsOwnParcel(t *testing.T) {
	r, _ := rollOf(t, "01", "02")
	car := r.byNumber["01"]
	_, next := r.receiptFor(car, "first")
	r.noteReceipt(car, "first", fleet.Receipt{Problem: "why"})
	select {
	case <-next:
	default:
		t.Fatal("the poll was not woken")
	}
	own, _ := r.receiptFor(car, "first")
	later, _ := r.receiptFor(car, "second")
	foreign, _ := r.receiptFor(r.byNumber["02"], "first")
	Equal(t, "receipts", []*fleet.Receipt{own, later, foreign}, []*fleet.Receipt{{Problem: "why"}, nil, nil})
}

func TestAChainThatGrowsDuringItsCheckIsCheckedAgain(t *testing.T) {
	r, _ := rollOf(t, "01")
	chains := r.uncheckedChains()
	Equal(t, "unchecked at the start", len(chains), 1)
	r.noteReceipt(r.byNumber["01"], "parcel", fleet.Receipt{})
	r.noteBreaks(chains[0], nil)

	chains = r.uncheckedChains()
	Equal(t, "unchecked after it has grown", len(chains), 1)
	r.noteBreaks(chains[0], nil)
	Equal(t, "unchecked in the end", len(r.uncheckedChains()), 0)
}
