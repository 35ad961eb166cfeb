package venue

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/finance"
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
}

// lastDayOf returns a trade's end or settlement date. An open repo that has no
// end yet can run until just before the first of its securities matures.
func (v *Venue) lastDayOf(t *trade) unit.Date {
	if t.key.openEnded && t.key.end == 0 && t.collateral != nil {
		return v.marketOf(t).lastDayBefore(v.firstMaturity(t.collateral))
	}
	return v.instrumentOf(&t.key).lastDay(&t.key, t.delivery)
}

func (v *Venue) firstMaturity(holdings []holding) unit.Date {
	maturity := unit.MaxDate
	for _, h := range holdings {
		if h.security != 0 {
			maturity = min(maturity, v.securities[h.security-1].bond.Maturity)
		}
	}
	return maturity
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
		r = first(r, m.checkEnd(t.key.start, c.End, m.today(v.now), !t.key.openEnded))
	}
	if len(c.Securities) != 0 && t.holdings()[0].security == 0 {
		return n, refuseOf(message.CauseNoChange, "substitution")
	} else if len(c.Securities) != 0 {
		holdings, bad := v.holdingsFor(t, c.Securities, effective, nil)
		if r = first(r, bad); priced == nil {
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

func (v *Venue) checkBondRevision(t *trade, c *message.Change) refusal {
	if c.End != 0 || len(c.Securities) != 0 {
		return refuseOf(message.CauseRepoOnly, "an end or collateral")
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
	case t.more != nil && t.more.paidUntil > min(n.effective, last-1) && (!onlyEnd || t.more.paidUntil >= min(last, v.lastDayOf(t))):
		return refuseValue(message.CauseSettlementPassed, "", n.effective, t.more.paidUntil)
	case !onlyEnd && (n.effective >= last || n.effective < t.key.start):
		return refuseNumber(message.CauseEffectiveOutside, n.effective)
	case last >= maturity:
		return refuseValue(message.CauseNotBeforeMaturity, "the collateral", last, maturity)
	case nominal > unit.MaxNominal || slices.ContainsFunc(next.collateral, func(h holding) bool { return h.nominal <= 0 }),
		!v.stepsFit(&next, last, nominal):
		return refuseNumber(message.CauseCashTooLarge, nominal)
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
		last.cash += cashOf(n.quantity) - cash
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

// principal returns the cash that is lent against some collateral.
func (v *Venue) principal(t *trade, holdings []holding) (cash unit.Cash) {
	for _, h := range holdings {
		cash += v.marketOf(t).cashOf(h, t.key.haircut)
	}
	return cash
}

// change carries out a revision.
func (v *Venue) change(t *trade, n *revision, why message.Why) {
	m, d := v.marketOf(t), t.details()
	before := v.principal(t, t.holdings())
	d.cash, d.rates = v.cashSteps(t), t.rateSteps()
	nominal, _ := totals(t.holdings())
	d.largest = max(d.largest, nominal, t.quantity)
	v.releaseCredit(t)

	t.collateral, t.level = n.collateralOf(t), n.level.Or(t.level)
	if !m.isRepo && n.level.Set {
		s := v.securities[t.key.security-1]
		t.collateral[0].dirty = s.dirty(unit.Price(t.level), s.bond.Accrued(t.delivery))
	}
	cash := v.principal(t, t.collateral)
	if n.level.Set {
		d.rates = append(slices.DeleteFunc(d.rates, func(s finance.RateStep) bool { return s.From >= n.effective }), finance.RateStep{From: n.effective, Rate: unit.Rate(t.level)})
	}
	if n.quantity != 0 {
		t.quantity = n.quantity
		d.cash = append(slices.DeleteFunc(d.cash, func(s finance.CashStep) bool { return s.From >= n.effective }), finance.CashStep{From: n.effective, Cash: cash})
	}
	if n.end != 0 {
		t.key.end = n.end
		d.payDates = slices.DeleteFunc(d.payDates, func(date unit.Date) bool { return date >= n.end })
	}
	v.moveEnd(t)
	v.announceChange(t, n.effective, cash, cash-before, why)
	v.payVariableInterest(t)
}

// moveEnd follows anything that can move a trade's last day.
func (v *Venue) moveEnd(t *trade) {
	m := v.marketOf(t)
	if t.ends, t.leaves = m.dayOf(v.lastDayOf(t)); v.now < t.ends && !t.usesCredit {
		v.useCredit(t, m)
	}
	v.setEndTimers(t)
}

func (v *Venue) announceChange(t *trade, effective unit.Date, cash, payment unit.Cash, why message.Why) {
	m := v.marketOf(t)
	e := &message.TradeChanged{
		Trade: t.number, Market: m.name, Reason: why, Effective: effective, Quoted: quoted(t.level, m.isRepo), Quantity: t.quantity,
		End: t.key.end, Securities: v.namedHoldings(t, t.collateral), Cash: cash,
	}
	if effective > t.delivery && t.key.contract != message.SecuritiesLending {
		e.Payment = payment
	}
	if m.isRepo && t.key.index == 0 {
		e.Interest = message.Some(v.interest(t, t.lastPayDate(effective), max(effective, t.key.start)))
		if t.key.end != 0 {
			e.EndInterest = message.Some(v.interest(t, t.lastPayDate(t.key.end), t.key.end))
			e.EndCash = v.endCash(t, e.EndInterest.Value)
		}
	}
	v.emit(v.toParties(t, 0), e)
}

// endCash is absent for a loan, which moves no cash but its fee.
func (v *Venue) endCash(t *trade, interest unit.Cash) (cash message.Optional[unit.Cash]) {
	if t.key.contract == message.SecuritiesLending {
		return cash
	}
	cash = message.Some(v.principal(t, t.holdings()) + interest)
	for _, h := range t.holdings() {
		cash.Value -= v.couponsDue(t, h)
	}
	return cash
}

func (v *Venue) override(c *message.Override) refusal {
	t, r := v.trade(c.Trade)
	switch {
	case refused(r):
		return r
	case c.Cancel:
		return v.voidTrade(&message.VoidTrade{Trade: c.Trade})
	case !t.confirmed:
		return refuseNumber(message.CauseNotConfirmed, c.Trade)
	}
	effective := c.Effective
	if effective == 0 || !v.marketOf(t).isRepo {
		effective = v.effectiveDate(t, &c.Change)
	}
	n, r := v.revise(t, &c.Change, effective, nil)
	if !refused(r) {
		v.change(t, n, message.ByOperator)
	}
	return r
}
