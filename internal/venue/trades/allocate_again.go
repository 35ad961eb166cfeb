package trades

import (
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxWithdrawn bounds how often a trade is allocated again, and with that the length of a UTI.
const maxWithdrawn = 1000

// allocation is what a trade keeps if it takes more than one allocate.
type allocation struct {
	pieces    []message.Holding // that do not yet add up to it, each security once
	withdrawn uint16            // confirmations, whose UTIs are not used again
	onlyMoved bool              // its dates are all that has changed
	epoch     message.Epoch     `wire:"added=2"` // in which it was allocated, if it was matched in an earlier one
}

// keepsSellersChoice holds until a trade is changed in more than its first delivery.
func (t *Trade) keepsSellersChoice() bool {
	return !t.isChanged() || read(t.allocation).onlyMoved
}

// checkMayAllocate lets a seller replace its allocation until the deadline, unless something has been built on it.
func (p *Part) checkMayAllocate(t *Trade) refuse.Refusal {
	since := func(what string) refuse.Refusal { return refuse.Value(cause.AllocationFixed, what, t.Number, 0) }
	switch {
	case t.collateral == nil:
		return refuse.None
	case !p.k.Has(rules.SellersAllocateAgain) || p.k.Now >= t.allocateBy:
		return refuse.Number(cause.AlreadyAllocated, t.Number)
	case t.isInReversal():
		return since("been reversed")
	case !t.keepsSellersChoice():
		return since("been changed")
	case read(t.clearing).status == message.StatusAccepted:
		return since("been accepted for clearing")
	case int(read(t.allocation).withdrawn)+len(t.collateral) > maxWithdrawn:
		return refuse.TooMany("withdrawn confirmations for one trade", maxWithdrawn)
	}
	return p.checkStanding(t, p.members.Firm(t.Seller))
}

// keepPrice gives a holding the price at which it is allocated already, unless the seller names a larger share. It reports whether it did.
func (t *Trade) keepPrice(h *holding, named message.Holding) bool {
	for _, held := range t.collateral {
		grows := named.Nominal > held.nominal
		if t.inCash {
			grows = cashShare(named) > held.cash
		}
		if held.security == h.security && !grows {
			h.dirty, h.fixed = held.dirty, held.fixed
			h.coupons = message.Optional[unit.Cash]{} // its nominal may be less
			return true
		}
	}
	return false
}

// withPieces adds one more piece, which has passed its own checks, to those before it.
func (t *Trade) withPieces(piece []message.Holding) []message.Holding {
	all := slices.Clone(read(t.allocation).pieces)
	for _, h := range piece {
		if t.inCash {
			h.Cash, h.Nominal = cashShare(h), 0
		}
		if at := slices.IndexFunc(all, func(before message.Holding) bool { return before.ISIN == h.ISIN }); at >= 0 {
			all[at].Nominal, all[at].Cash = all[at].Nominal+h.Nominal, all[at].Cash+h.Cash
		} else {
			h.ISIN = message.ISIN(strings.Clone(string(h.ISIN))) // the command's memory is reused
			all = append(all, h)
		}
	}
	return all
}

// fallsShort reports whether some holdings leave part of a trade to allocate.
func (t *Trade) fallsShort(holdings []holding) bool {
	nominal, cash := totals(holdings)
	if t.inCash {
		return cash < reference.AsCash(t.Quantity)
	}
	return nominal < t.Quantity
}

// setCollateral carries out a whole allocation. A trade that is confirmed stays so, with new confirmations.
func (p *Part) setCollateral(t *Trade, holdings []holding) {
	reconfirms, replaces := t.IsConfirmed(), t.collateral != nil
	p.countAllocation(t, holdings)
	if t.allocation != nil {
		t.allocation.pieces = nil
	}
	if reconfirms {
		write(&t.allocation).withdrawn += uint16(len(t.collateral))
	}
	p.noteEpoch(t)
	t.collateral = holdings
	if read(t.allocation).onlyMoved {
		t.history.cash = []finance.CashStep{{From: t.Key.Start, Cash: p.principal(t, holdings)}}
	}
	p.tellParties(t, &message.Allocated{Trade: t.Number, Securities: p.namedHoldings(t, holdings), Reconfirms: reconfirms})
	if reconfirms {
		p.confirmHoldings(t)
	} else {
		p.confirmIfReady(t)
	}
	if replaces {
		p.endOvertakenProposal(t)
	}
}
