package venue

import (
	"math"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxHoldings bounds an allocation where no band does.
const maxHoldings = math.MaxUint8

// allocationDeadline is an hour before the clearing house's cut-off on the start
// date, or the cut-off itself for a match in that last hour.
func (m *market) allocationDeadline(start unit.Date, now unit.Time) unit.Time {
	cutOff := m.zone.Instant(start, m.terms.CutOff.Or(m.terms.Close.Value))
	if early := cutOff.Add(-time.Hour); now < early {
		return early
	}
	return max(cutOff, now, 1)
}

func (v *Venue) allocate(f *firm, c *message.Allocate) refusal {
	for _, h := range c.Securities {
		if _, r := v.security(h.ISIN); refused(r) {
			return r
		}
	}
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	in := v.instrumentOf(&t.key)
	switch r := v.checkNotSuspended(f, in.market); {
	case t.seller != f.id:
		return refuseNumber(cause.NotSeller, c.Trade)
	case refused(r) && !in.market.terms.BindsAtMatch.Value:
		return r
	case t.allocateBy == 0:
		return refuseNumber(cause.NoAllocation, c.Trade)
	}
	holdings, r := v.holdingsFor(t, c.Securities, t.key.start, in.basket)
	if r = first(r, in.checkAllocation(t, c.Securities, holdings)); refused(r) {
		return r
	}
	t.collateral = holdings
	v.emit(v.toParties(t, 0), &message.Allocated{Trade: t.number, Securities: v.namedHoldings(t, holdings)})
	v.confirmIfReady(t)
	return done
}

// holdingsFor prices the securities that a seller names for delivery on a date,
// from a basket if there is one.
func (v *Venue) holdingsFor(t *trade, named []message.Holding, delivery unit.Date, from *basket) (holdings []holding, r refusal) {
	if len(named) > maxHoldings {
		return nil, refuseValue(cause.TooManySecurities, "", len(named), maxHoldings)
	}
	seen := map[*security]bool{}
	for _, each := range named {
		s, unknown := v.security(each.ISIN)
		switch {
		case refused(unknown):
			return nil, unknown
		case from != nil && !from.holds(s):
			r = first(r, refuseOf(cause.NotInBasket, each.ISIN))
		case seen[s]:
			r = first(r, refuseOf(cause.AllocatedTwice, each.ISIN))
		default:
			h, bad := v.holdingOf(t, s, each, delivery)
			holdings, r, seen[s] = append(holdings, h), first(r, bad), true
		}
	}
	return holdings, r
}

func (v *Venue) holdingOf(t *trade, s *security, named message.Holding, delivery unit.Date) (holding, refusal) {
	m, isin, accrued := v.marketOf(t), s.terms.ISIN, s.bond.Accrued(delivery)
	h := holding{security: s.id, nominal: named.Nominal, dirty: s.dirty(s.clean, accrued)}
	switch end, r := max(t.key.end, m.nextBusinessDay(delivery)), s.checkPriced(accrued); {
	case refused(r):
		return h, r
	case s.terms.Currency != m.about.Currency:
		return h, refuseOf(cause.CollateralCurrency, isin)
	case s.bond.Maturity <= end:
		return h, refuseValue(cause.CollateralMatures, isin, end, s.bond.Maturity)
	case s.bond.Issue > delivery:
		return h, refuseValue(cause.CollateralNotIssued, isin, delivery, s.bond.Issue)
	case named.Cash != 0 && (!t.inCash || named.Nominal != 0):
		return h, refuseOf(cause.CashNotHere, isin)
	case t.inCash:
		// A share of the quantity is a share of the cash, whichever field it is given in.
		if h.cash = named.Cash + asCash(named.Nominal); h.cash <= asCash(unit.MaxNominal) {
			h.nominal, _ = finance.NominalFor(h.cash, h.dirty, t.key.haircut)
		}
	}
	if h.nominal <= 0 || h.cash < 0 {
		return h, refuseOf(cause.AllocatedNothing, isin)
	}
	return h, done
}

func (in instrument) checkAllocation(t *trade, named []message.Holding, holdings []holding) refusal {
	if t.collateral != nil {
		return refuseNumber(cause.AlreadyAllocated, t.number)
	}
	if most := in.mostSecurities(t.quantity); len(named) > most && t.via == message.ViaOrderBook {
		return refuseValue(cause.TooManySecurities, "", len(named), most)
	}
	nominal, cash := totals(holdings)
	switch {
	case t.inCash && cash != asCash(t.quantity):
		return refuseValue(cause.CashSplit, "", cash, asCash(t.quantity))
	case !t.inCash && nominal != t.quantity:
		return refuseValue(cause.AllocationTotal, "", nominal, t.quantity)
	case nominal > unit.MaxNominal || !cashFits(&t.key, in.lastDay(&t.key, t.delivery), t.level, nominal):
		return refuseNumber(cause.CashTooLarge, nominal)
	}
	return done
}

// totals adds up the nominals, and the cash that was given as such.
func totals(holdings []holding) (nominal unit.Nominal, cash unit.Cash) {
	for _, h := range holdings {
		nominal, cash = nominal+h.nominal, cash+h.cash
	}
	return nominal, cash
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

// namedHoldings is how events give collateral.
func (v *Venue) namedHoldings(t *trade, holdings []holding) (named []message.Holding) {
	for _, h := range holdings {
		if h.security != 0 {
			named = append(named, message.Holding{ISIN: v.securities[h.security-1].terms.ISIN, Nominal: h.nominal, Cash: v.marketOf(t).cashOf(h, t.key.haircut)})
		}
	}
	return named
}
