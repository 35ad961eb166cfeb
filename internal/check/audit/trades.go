package audit

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

type trade struct {
	*message.Match
	quantity    unit.Nominal
	last        unit.Date // zero while it is not known
	confirmedAt message.Seq
	securities  map[message.ISIN]bool
}

type creditKey struct {
	by, of message.Participant
	market message.Market
}

func (a *Audit) setCredit(e *message.CreditSet) {
	key := creditKey{e.Participant, e.Counterparty, e.Market}
	switch delete(a.limits, key); {
	case e.Blocked:
		a.limits[key] = 0
	case e.Limit.Set:
		a.limits[key] = e.Limit.Value
	}
}

func (a *Audit) match(e *message.Match) error {
	if e.Trade != a.lastTrade+1 || e.Quantity <= 0 {
		return fmt.Errorf("the trade is empty, or does not follow trade %d", a.lastTrade)
	}
	a.lastTrade, a.trades[e.Trade] = e.Trade, &trade{Match: e, quantity: e.Quantity, last: e.End, securities: map[message.ISIN]bool{}}
	return cmp.Or(a.fill(e.Buyer, e.BidID, e), a.fill(e.Seller, e.OfferID, e), a.checkCredit(e))
}

func (a *Audit) checkCredit(e *message.Match) error {
	if a.markets[e.Market].Clearing != message.Bilateral || e.Via == message.ViaReversal {
		return nil
	}
	// No market is more than half a day from UTC, so a trade that ends after this is surely live.
	today := a.last.Time.Add(12 * time.Hour).Date()
	var used unit.Nominal
	for _, t := range a.trades {
		samePair := t.Buyer == e.Buyer && t.Seller == e.Seller || t.Buyer == e.Seller && t.Seller == e.Buyer
		if samePair && t.Market == e.Market && t.Via != message.ViaReversal && (t.last == 0 || t.last > today || t.Match == e) {
			used += t.quantity
		}
	}
	for _, key := range []creditKey{{e.Buyer, e.Seller, e.Market}, {e.Seller, e.Buyer, e.Market}} {
		if limit, limited := a.limits[key]; limited && used > limit {
			return fmt.Errorf("the match breaks credit: %s of %s", used, limit)
		} else if limited && used == limit {
			a.Seen["line used up"]++
		}
	}
	return nil
}

var errNoTrade = errors.New("the trade was never matched, or is void")

func (a *Audit) confirm(e *message.Confirmation) error {
	switch t := a.trades[e.Trade]; {
	case t == nil:
		return errNoTrade
	case t.securities[e.ISIN] || t.confirmedAt != 0 && t.confirmedAt != a.last.Seq:
		return errors.New("the trade is confirmed twice")
	case a.last.Time < t.UnwindUntil:
		return errors.New("the trade is confirmed in its unwind period")
	default:
		t.securities[e.ISIN], t.confirmedAt, t.last = true, a.last.Seq, max(t.last, e.SettlementDate)
		return nil
	}
}

// allocate lets a trade be confirmed again in the command that withdraws its confirmations.
func (a *Audit) allocate(e *message.Allocated) error {
	switch t := a.trades[e.Trade]; {
	case t == nil:
		return errNoTrade
	case e.Reconfirms != (t.confirmedAt != 0):
		return errors.New("an allocation withdraws confirmations just if there are some")
	case e.Reconfirms && a.last.Time >= t.AllocateBy:
		return errors.New("the trade is allocated again after its deadline")
	case e.Reconfirms:
		t.confirmedAt = a.last.Seq
		clear(t.securities)
	}
	return nil
}

func (a *Audit) void(e *message.Void) error {
	switch t := a.trades[e.Trade]; {
	case t == nil:
		return errNoTrade
	case t.confirmedAt != 0 && (e.Reason == message.EndMatchRejected || e.Reason == message.EndSuspended):
		return errors.New("a confirmed trade is binding")
	}
	delete(a.trades, e.Trade)
	return nil
}

func (a *Audit) change(e *message.TradeChanged) error {
	t := a.trades[e.Trade]
	if t == nil || t.confirmedAt == 0 && e.Start == 0 && (e.Reason != message.ByNotice || t.AllocateBy == 0) {
		return errNoTrade
	}
	t.AllocateBy = cmp.Or(e.AllocateBy, t.AllocateBy)
	// The smaller amount is the one that is sure to count, whenever the change takes effect.
	t.quantity, t.last = min(t.quantity, e.Quantity), cmp.Or(e.End, e.SettlementDate, t.last)
	return nil
}
