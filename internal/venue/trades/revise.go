package trades

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// revision is a change to a trade that has been checked and priced.
type revision struct {
	level     message.Optional[unit.Level]
	quantity  unit.Nominal // zero, like the rest, if it stays
	holdings  []holding
	end       unit.Date
	effective unit.Date // the start or earlier restates the trade
	movesRate bool      // the operator gives the last re-rating another day
}

func onlyEnds(c *message.Change) bool {
	return !c.IsSet() && c.Quantity == 0 && len(c.Securities) == 0
}

// revise checks that a change makes sense for a trade, whoever asks for it. priced
// is the collateral as it was priced when the change was proposed, if it was.
func (p *Part) revise(t *Trade, c *message.Change, effective unit.Date, priced []holding) (*revision, refuse.Refusal) {
	m := p.marketOf(t)
	n := &revision{quantity: c.Quantity, end: c.End, effective: effective, holdings: priced}
	r := reference.CheckQuoted(&c.Quoted, m.IsRepo)
	if c.IsSet() {
		n.level = message.Some(c.Level())
		r = refuse.First(r, m.CheckTick(c.Level(), m.IsRepo))
	}
	if !m.IsRepo {
		return n, refuse.First(r, p.checkBondRevision(t, c))
	}
	if c.End != 0 {
		r = refuse.First(r, p.checkNewEnd(t, c.End))
	}
	if len(c.Securities) != 0 {
		if t.holdings()[0].security == 0 {
			return n, refuse.Name(cause.NoChange, "substitution")
		}
		holdings, bad := p.holdingsFor(t, c.Securities, effective, nil)
		r = refuse.First(r, bad, p.checkEligible(t, holdings))
		if priced == nil {
			n.holdings = holdings
		}
		n.quantity = t.quantityOf(n.holdings)
	}
	if r.Refused() {
		return n, r
	}
	return n, p.checkRevision(t, n)
}

// quantityOf returns the quantity that some collateral would give a trade.
func (t *Trade) quantityOf(holdings []holding) unit.Nominal {
	nominal, cash := totals(holdings)
	if t.inCash {
		return unit.Nominal(cash / unit.CashScale)
	}
	return nominal
}

// checkNewEnd counts a fixed term's longest from the day of the trade, and an
// extendable loan's from today.
func (p *Part) checkNewEnd(t *Trade, end unit.Date) refuse.Refusal {
	m := p.marketOf(t)
	r := m.CheckEnd(t.Key.Start, end, p.today(t), !t.Key.OpenEnded)
	switch latest := m.LatestEnd(m.Zone.Date(t.matchedAt)); {
	case !t.Key.OpenEnded && t.Key.ExtendDays == 0 && end > latest:
		return refuse.Value(cause.EndsTooLate, "", end, latest)
	case !r.Refused() && end < t.collateralSince():
		return refuse.Value(cause.EndBeforeChange, "", end, t.collateralSince())
	}
	return r
}

// collateralSince returns the day from which a trade has its latest collateral and cash.
func (t *Trade) collateralSince() unit.Date {
	if cash := read(t.history).cash; len(cash) != 0 {
		return cash[len(cash)-1].From
	}
	return t.Key.Start
}

// checkEligible takes as a substitute what the market lists or the trade's basket holds.
func (p *Part) checkEligible(t *Trade, holdings []holding) refuse.Refusal {
	in := p.ref.InstrumentOf(&t.Key)
	for _, h := range holdings {
		if s := p.ref.Security(h.security); !s.Markets.Has(in.Market) && (in.Basket == nil || !in.Basket.Holds(s)) {
			return refuse.Name(cause.NotListed, s.Terms.ISIN)
		}
	}
	return refuse.None
}

func (p *Part) checkBondRevision(t *Trade, c *message.Change) refuse.Refusal {
	if c.End != 0 || len(c.Securities) != 0 {
		return refuse.Name(cause.RepoOnly, "an end or collateral")
	}
	if s := p.ref.Security(t.Key.Security); c.Price.Set {
		return s.CheckPrice(c.Price.Value, s.Bond.Accrued(t.delivery))
	}
	return refuse.None
}

// checkRevision looks at a repo as it would be.
func (p *Part) checkRevision(t *Trade, n *revision) refuse.Refusal {
	next := *t
	next.level, next.collateral = n.level.Or(t.level), p.collateralAfter(t, n)
	if n.end != 0 {
		next.Key.End = n.end
	}
	last, maturity, paidUntil := p.lastDayOf(&next), p.firstMaturity(next.collateral), read(t.history).paidUntil
	nominal, _ := totals(next.collateral)
	nominal = max(nominal, n.quantity)
	switch onlyEnd := !n.level.Set && n.quantity == 0; {
	case paidUntil != 0 && (paidUntil >= min(last, p.lastDayOf(t)) || !onlyEnd && paidUntil > n.effective):
		return refuse.Value(cause.InterestFixed, "", n.effective, paidUntil)
	case !onlyEnd && (n.effective >= last || n.effective < t.Key.Start):
		return refuse.Number(cause.EffectiveOutside, n.effective)
	case !onlyEnd && p.couponsUntil(t, n.effective) != 0:
		return refuse.Number(cause.CouponPassed, n.effective)
	case last >= maturity:
		return refuse.Value(cause.NotBeforeMaturity, "the collateral", last, maturity)
	case nominal > unit.MaxNominal || slices.ContainsFunc(next.collateral, func(h holding) bool { return h.nominal <= 0 }),
		!next.stepsFit(last, nominal):
		return refuse.Number(cause.CashTooLarge, nominal)
	}
	return refuse.None
}

// stepsFit bounds a trade's interest by its largest amount and rate, past or new.
func (t *Trade) stepsFit(last unit.Date, nominal unit.Nominal) bool {
	past, level := read(t.history), max(t.level, -t.level)
	for _, step := range past.rates {
		level = max(level, unit.Level(step.Rate), -unit.Level(step.Rate))
	}
	return t.Key.CashFits(last, level, max(nominal, past.largest))
}

// collateralAfter returns the trade's collateral after a revision. A bond takes its new price.
func (p *Part) collateralAfter(t *Trade, n *revision) []holding {
	if n.holdings != nil {
		return n.holdings
	}
	holdings := slices.Clone(t.holdings())
	if n.quantity != 0 {
		t.scale(holdings, n.quantity)
	}
	if n.level.Set && !p.marketOf(t).IsRepo {
		s := p.ref.Security(t.Key.Security)
		holdings[0].dirty = s.Dirty(unit.Price(n.level.Value), s.Bond.Accrued(t.delivery))
	}
	return holdings
}

// scale brings a copy of a trade's holdings to a new quantity. The last takes up what rounding leaves.
func (t *Trade) scale(holdings []holding, quantity unit.Nominal) {
	for i := range holdings {
		h := &holdings[i]
		h.nominal, h.cash = scaled(h.nominal, quantity, t.Quantity), scaled(h.cash, quantity, t.Quantity)
	}
	nominal, cash := totals(holdings)
	if last := &holdings[len(holdings)-1]; t.inCash {
		last.cash += reference.AsCash(quantity) - cash
	} else {
		last.nominal += quantity - nominal
	}
}

// scaled returns amount × by / over, rounded half up, and at most what a sum of holdings can hold.
func scaled[Amount ~int64](amount Amount, by, over unit.Nominal) Amount {
	product := new(big.Int).Mul(big.NewInt(int64(amount)), big.NewInt(2*int64(by)))
	product.Add(product, big.NewInt(int64(over))).Quo(product, big.NewInt(2*int64(over)))
	if most := big.NewInt(1 << 54); product.Cmp(most) > 0 {
		product = most
	}
	return Amount(product.Int64())
}
