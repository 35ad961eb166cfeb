package venue

import (
	"math"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxHoldings bounds an allocation where no band does.
const maxHoldings = math.MaxUint8

func (v *Venue) allocate(f *firm, c *message.Allocate) refusal {
	securities := make([]*security, len(c.Securities))
	for i, h := range c.Securities {
		var r refusal
		if securities[i], r = v.security(h.ISIN); refused(r) {
			return r
		}
	}
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	in := v.instrumentOf(&t.key)
	switch r := f.checkNotSuspended(); {
	case t.seller != f.id:
		return refuseNumber(message.CauseNotSeller, c.Trade)
	case refused(r):
		return r
	case !in.needsAllocation():
		return refuseNumber(message.CauseNoAllocation, c.Trade)
	}
	if r := in.checkAllocation(t, c.Securities, securities); refused(r) {
		return r
	}
	for i, s := range securities {
		t.collateral = append(t.collateral, holding{s.id, c.Securities[i].Nominal, s.clean + s.bond.Accrued(t.key.start)})
	}
	v.emit(v.toParties(t, 0), &message.Allocated{Trade: t.number, Securities: c.Securities})
	v.confirmIfReady(t)
	return done
}

func (in instrument) checkAllocation(t *trade, holdings []message.Holding, securities []*security) refusal {
	for _, s := range securities {
		if r := s.checkPriced(s.bond.Accrued(t.key.start)); refused(r) && in.basket.holds(s) {
			return r
		}
	}
	if t.collateral != nil {
		return refuseNumber(message.CauseAlreadyAllocated, t.number)
	}
	if most := in.mostSecurities(t.quantity); len(holdings) > most {
		return refuseValue(message.CauseTooManySecurities, "", len(holdings), most)
	}
	var total unit.Nominal
	seen := map[*security]bool{}
	for i, s := range securities {
		switch r := in.checkCollateral(s, &t.key); {
		case refused(r):
			return r
		case seen[s]:
			return refuseOf(message.CauseAllocatedTwice, s.terms.ISIN)
		case holdings[i].Nominal == 0:
			return refuseOf(message.CauseAllocatedNothing, s.terms.ISIN)
		}
		seen[s], total = true, total+holdings[i].Nominal
	}
	if total != t.quantity {
		return refuseValue(message.CauseAllocationTotal, "", total, t.quantity)
	}
	return done
}

func (in instrument) checkCollateral(s *security, key *bookKey) refusal {
	switch isin := s.terms.ISIN; {
	case !in.basket.holds(s):
		return refuseOf(message.CauseNotInBasket, isin)
	case s.terms.Currency != in.market.about.Currency:
		return refuseOf(message.CauseCollateralCurrency, isin)
	case s.bond.Maturity <= key.end:
		return refuseValue(message.CauseCollateralMatures, isin, key.end, s.bond.Maturity)
	case s.bond.Issue > key.start:
		return refuseValue(message.CauseCollateralNotIssued, isin, key.start, s.bond.Issue)
	}
	return done
}

// mostSecurities reads the basket's allocation table. A rulebook without an
// Italian table has the one table for every basket.
func (in instrument) mostSecurities(quantity unit.Nominal) int {
	bands := in.market.terms.StandardBands
	if italian := in.market.terms.ItalianBands; in.basket.bands == message.ItalianBands && len(italian) > 0 {
		bands = italian
	}
	for _, band := range bands {
		if quantity <= band.UpTo {
			return int(band.Securities)
		}
	}
	return maxHoldings
}
