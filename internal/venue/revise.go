package venue

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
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
func (v *Venue) revise(t *trade, c *message.Change, effective unit.Date, priced []holding) (*revision, refusal) {
	m := v.marketOf(t)
	n := &revision{quantity: c.Quantity, end: c.End, effective: effective, holdings: priced}
	r := checkQuoted(&c.Quoted, m.isRepo)
	if c.IsSet() {
		n.level, r = message.Some(c.Level()), first(r, m.checkTick(c.Level(), m.isRepo))
	}
	if !m.isRepo {
		return n, first(r, v.checkBondRevision(t, c))
	}
	if c.End != 0 {
		r = first(r, v.checkNewEnd(t, c.End))
	}
	if len(c.Securities) != 0 && t.holdings()[0].security == 0 {
		return n, refuseOf(cause.NoChange, "substitution")
	} else if len(c.Securities) != 0 {
		holdings, bad := v.holdingsFor(t, c.Securities, effective, nil)
		if r = first(r, bad, v.checkEligible(t, holdings)); priced == nil {
			n.holdings = holdings
		}
		nominal, cash := totals(n.holdings)
		if n.quantity = nominal; t.inCash {
			n.quantity = unit.Nominal(cash / unit.CashScale)
		}
	}
	if refused(r) {
		return n, r
	}
	return n, v.checkRevision(t, n)
}

// checkNewEnd counts a fixed term's longest from the day of the trade, and an
// extendable loan's from today.
func (v *Venue) checkNewEnd(t *trade, end unit.Date) refusal {
	m := v.marketOf(t)
	r := m.checkEnd(t.key.start, end, m.today(v.now), !t.key.openEnded)
	latest := monthsAfter(m.zone.Date(t.matchedAt), m.terms.MaxEndMonths)
	switch {
	case !t.key.openEnded && t.key.extendDays == 0 && end > latest:
		return refuseValue(cause.EndsTooLate, "", end, latest)
	case !refused(r) && end < t.collateralSince():
		return refuseValue(cause.EndBeforeChange, "", end, t.collateralSince())
	}
	return r
}

// collateralSince returns the day from which a trade has its latest collateral and cash.
func (t *trade) collateralSince() unit.Date {
	if t.more == nil || len(t.more.cash) == 0 {
		return t.key.start
	}
	return t.more.cash[len(t.more.cash)-1].From
}

// checkEligible takes as a substitute what the market lists or the trade's basket holds.
func (v *Venue) checkEligible(t *trade, holdings []holding) refusal {
	in := v.instrumentOf(&t.key)
	for _, h := range holdings {
		if s := v.securities[h.security-1]; !s.markets.has(in.market) && (in.basket == nil || !in.basket.holds(s)) {
			return refuseOf(cause.NotListed, s.terms.ISIN)
		}
	}
	return done
}

func (v *Venue) checkBondRevision(t *trade, c *message.Change) refusal {
	if c.End != 0 || len(c.Securities) != 0 {
		return refuseOf(cause.RepoOnly, "an end or collateral")
	}
	if s := v.securities[t.key.security-1]; c.Price.Set {
		return s.checkPrice(c.Price.Value, s.bond.Accrued(t.delivery))
	}
	return done
}

// checkRevision looks at a repo as it would be.
func (v *Venue) checkRevision(t *trade, n *revision) refusal {
	next := *t
	next.level, next.collateral = n.level.Or(t.level), n.collateralOf(t)
	if n.end != 0 {
		next.key.end = n.end
	}
	last, maturity := v.lastDayOf(&next), v.firstMaturity(next.collateral)
	nominal, _ := totals(next.collateral)
	nominal = max(nominal, n.quantity)
	switch onlyEnd := !n.level.Set && n.quantity == 0; {
	case t.more != nil && (t.more.paidUntil >= min(last, v.lastDayOf(t)) || !onlyEnd && t.more.paidUntil > n.effective):
		return refuseValue(cause.InterestFixed, "", n.effective, t.more.paidUntil)
	case !onlyEnd && (n.effective >= last || n.effective < t.key.start):
		return refuseNumber(cause.EffectiveOutside, n.effective)
	case !onlyEnd && v.couponsUntil(t, n.effective) != 0:
		return refuseNumber(cause.CouponPassed, n.effective)
	case last >= maturity:
		return refuseValue(cause.NotBeforeMaturity, "the collateral", last, maturity)
	case nominal > unit.MaxNominal || slices.ContainsFunc(next.collateral, func(h holding) bool { return h.nominal <= 0 }),
		!v.stepsFit(&next, last, nominal):
		return refuseNumber(cause.CashTooLarge, nominal)
	}
	return done
}

// stepsFit bounds a trade's interest by its largest amount and rate, past or new.
func (v *Venue) stepsFit(t *trade, last unit.Date, nominal unit.Nominal) bool {
	level := max(t.level, -t.level)
	if t.more != nil {
		nominal = max(nominal, t.more.largest)
		for _, step := range t.more.rates {
			level = max(level, unit.Level(step.Rate), -unit.Level(step.Rate))
		}
	}
	return cashFits(&t.key, last, level, nominal)
}

// collateralOf returns the trade's collateral after the revision. A new quantity
// scales each holding, and the last takes up what rounding leaves.
func (n *revision) collateralOf(t *trade) []holding {
	if n.holdings != nil {
		return n.holdings
	}
	holdings := slices.Clone(t.holdings())
	if n.quantity == 0 {
		return holdings
	}
	for i := range holdings {
		h := &holdings[i]
		h.nominal, h.cash = scaled(h.nominal, n.quantity, t.quantity), scaled(h.cash, n.quantity, t.quantity)
	}
	nominal, cash := totals(holdings)
	if last := &holdings[len(holdings)-1]; t.inCash {
		last.cash += asCash(n.quantity) - cash
	} else {
		last.nominal += n.quantity - nominal
	}
	return holdings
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
