package trades

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/unit"
)

// principal returns the cash that is lent against some collateral.
func (p *Part) principal(t *Trade, holdings []holding) (cash unit.Cash) {
	for _, h := range holdings {
		cash += h.firstCash(p.marketOf(t), t.discount())
	}
	return cash
}

// firstCash returns what is first paid for a holding.
func (h holding) firstCash(m *reference.Market, haircut unit.Rate) unit.Cash {
	switch {
	case h.cash != 0:
		return h.cash
	case h.security == 0:
		return reference.AsCash(h.nominal)
	}
	return m.Currency.Value(h.nominal, h.dirty, haircut)
}

// discount is the haircut that comes off the value of a trade's securities.
func (t *Trade) discount() unit.Rate {
	if t.atFullValue {
		return 0
	}
	return t.Key.Haircut
}

// collateralAfter returns the collateral that a revision gives a trade. A bond takes its new price.
func (p *Part) collateralAfter(t *Trade, n *revision) []holding {
	if n.holdings != nil {
		return n.holdings
	}
	holdings := slices.Clone(t.holdings())
	if n.quantity != 0 {
		holdings = p.resized(t, t.baseFor(n.effective), n.quantity, n.effective)
	}
	if n.level.Set && !p.marketOf(t).IsRepo {
		holdings[0].dirty = p.dirtyAt(holdings[0], unit.Price(n.level.Value), t.delivery)
	}
	return holdings
}

// baseFor returns the position that a new quantity on a day changes. It takes the place of another
// for that day, whose rounding and prices it must not inherit.
func (t *Trade) baseFor(day unit.Date) position {
	held := t.positionOn(day)
	if held.isResized && held.from == day {
		return t.positionOn(day - 1)
	}
	return held
}

// dirtyAt returns a holding's dirty price at another clean price.
func (p *Part) dirtyAt(h holding, clean unit.Price, delivery unit.Date) unit.Price {
	s := p.pricedOn(h)
	if h.ratio == 0 {
		return s.On(delivery).Dirty(clean)
	}
	dirty, _ := finance.Indexed(clean+s.Bond.Accrued(delivery), h.ratio) // in range, as any price that was checked
	return dirty
}

// resized brings a position to a new quantity on a day. The last holding takes up what rounding leaves.
// What goes back takes its share of the cash, and what is added is priced for the day.
func (p *Part) resized(t *Trade, held position, quantity unit.Nominal, day unit.Date) []holding {
	holdings, least := slices.Clone(held.holdings), unit.Cash(1)
	isPriced := p.k.Has(rules.ChangesArePricedForTheirDay)
	if isPriced {
		least = p.marketOf(t).Currency.MinorUnit()
	}
	for i := range holdings {
		h := &holdings[i]
		h.nominal, h.cash = scaled(h.nominal, quantity, held.quantity), scaled(h.cash/least, quantity, held.quantity)*least
	}
	nominal, cash := totals(holdings)
	if last := &holdings[len(holdings)-1]; t.inCash {
		last.cash += reference.AsCash(quantity) - cash
	} else {
		last.nominal += quantity - nominal
	}
	if isPriced && p.marketOf(t).IsRepo && day > held.from {
		for i, was := range held.holdings {
			if h := &holdings[i]; h.security != 0 && h.nominal > was.nominal {
				s := p.ref.Security(h.security)
				p.priceIncrease(t, was, h, s.On(day).Dirty(s.Clean))
			}
		}
	}
	return holdings
}

func (p *Part) checkIncreasePriced(t *Trade, n *revision) (r refuse.Refusal) {
	held := t.baseFor(n.effective)
	for _, h := range held.holdings {
		if h.security != 0 && n.holdings == nil && n.quantity > held.quantity && n.effective > held.from {
			r = refuse.First(r, p.ref.Security(h.security).On(n.effective).CheckPriced())
		}
	}
	return r
}

// priceIncrease leaves a holding that grows with what it had, and prices only the rest.
func (p *Part) priceIncrease(t *Trade, was holding, h *holding, dirty unit.Price) {
	if m := p.marketOf(t); t.inCash {
		added, _ := finance.NominalFor(h.cash-was.cash, dirty, t.discount())
		h.nominal = was.nominal + added
	} else {
		h.cash = was.firstCash(m, t.discount()) + m.Currency.Value(h.nominal-was.nominal, dirty, t.discount())
	}
}

// keepStaying takes substitutes that are priced for a day, and gives what the buyer holds already its own price again.
func (p *Part) keepStaying(t *Trade, offered []holding, day unit.Date) []holding {
	if !p.k.Has(rules.ChangesArePricedForTheirDay) {
		return offered
	}
	holdings, before, least := slices.Clone(offered), t.positionOn(day-1).holdings, p.marketOf(t).Currency.MinorUnit()
	for i, h := range holdings {
		at := slices.IndexFunc(before, func(was holding) bool { return was.security == h.security })
		if at < 0 {
			continue
		}
		switch was := before[at]; {
		case t.inCash && h.cash > was.cash, !t.inCash && h.nominal > was.nominal:
			p.priceIncrease(t, was, &holdings[i], h.dirty)
		case t.inCash:
			was.nominal, was.cash = scaled(was.nominal, h.cash, was.cash), h.cash
			holdings[i] = was
		default:
			was.nominal, was.cash = h.nominal, scaled(was.cash/least, h.nominal, was.nominal)*least
			holdings[i] = was
		}
	}
	return holdings
}

// repriced returns holdings that were priced for one day as they are on another, at the same clean prices.
func (p *Part) repriced(t *Trade, holdings []holding, from, to unit.Date) ([]holding, refuse.Refusal) {
	holdings = slices.Clone(holdings)
	for i := range holdings {
		h := &holdings[i]
		if h.security == 0 || from == to {
			continue
		}
		s, was, unindexed := p.pricedOn(*h), h.dirty, h.dirty
		if h.ratio != 0 {
			unindexed = scaled(h.dirty, unit.Scale, h.ratio)
		}
		if s.HasRatioFor(from) || s.HasRatioFor(to) { // one without a date holds for any day, so the holding keeps its own
			if h.ratio = s.RatioOn(to); h.ratio == 0 {
				return nil, refuse.Value(cause.NoIndexRatioOn, s.Terms.ISIN, to, 0)
			}
		}
		if h.dirty = p.dirtyAt(*h, unindexed-s.Bond.Accrued(from), to); h.dirty <= 0 {
			return nil, refuse.Value(cause.DirtyNotPositive, s.Terms.ISIN, h.dirty, 0)
		}
		if t.inCash {
			h.nominal, _ = finance.NominalFor(h.cash, h.dirty, t.discount())
		} else if in := p.marketOf(t).Currency; h.cash != 0 { // a money-filled leg, which keeps what its rounding gave it
			h.cash += in.Value(h.nominal, h.dirty, t.discount()) - in.Value(h.nominal, was, t.discount())
		}
	}
	return holdings, refuse.None
}

// scaled returns amount × by / over, rounded half up, and at most what a sum of holdings can hold.
func scaled[Amount, Measure ~int64](amount Amount, by, over Measure) Amount {
	product := new(big.Int).Mul(big.NewInt(int64(amount)), big.NewInt(2*int64(by)))
	product.Add(product, big.NewInt(int64(over))).Quo(product, big.NewInt(2*int64(over)))
	if most := big.NewInt(1 << 54); product.Cmp(most) > 0 {
		product = most
	}
	return Amount(product.Int64())
}
