package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// revision is a change to a trade that has been checked and priced.
type revision struct {
	level     message.Optional[unit.Level]
	quantity  unit.Nominal // zero, like the rest, if it stays
	holdings  []holding
	end       unit.Date
	effective unit.Date
	movesRate bool // if the rate is that of a re-rating, the operator gives that another day
	callsOff  bool // the end is imposed, so changes that were to come from then on do not
	redating  message.Redating
	paidOn    unit.Date // when a bond trade that has settled makes up the difference

	reopensAllocation bool // the seller has until the deadline of the new start

	// Changes that were agreed and priced before, in place of a level and a quantity. None is before effective.
	rates     []finance.RateStep
	positions []position

	offered []holding // the holdings, each as if it were newly delivered
}

func (n *revision) setsCollateral() bool { return n.quantity != 0 || len(n.positions) != 0 }

func onlyEnds(c *message.Change) bool {
	return !c.IsSet() && c.Quantity == 0 && len(c.Securities) == 0
}

// revise checks that a change makes sense for a trade, whoever asks for it. priced
// is the collateral as it was priced when the change was proposed, if it was.
func (p *Part) revise(t *Trade, c *message.Change, effective unit.Date, priced []holding) (*revision, refuse.Refusal) {
	m := p.marketOf(t)
	n := &revision{quantity: c.Quantity, end: c.End, effective: effective, holdings: priced, offered: priced}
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
		if restored := p.restoredBy(t, c.Securities, effective); restored != nil {
			n.offered, n.holdings = restored, restored
		} else {
			if priced == nil {
				n.offered = holdings
			}
			n.holdings = p.keepStaying(t, n.offered, effective)
		}
		n.quantity = t.quantityOf(n.holdings)
	}
	if r.Refused() {
		return n, r
	}
	if r = p.checkRevision(t, n); !r.Refused() {
		r = p.checkHistory(t, n)
	}
	if !r.Refused() {
		r = p.checkKeepsEndCash(t, t, n)
	}
	return n, r
}

// effectiveDate is the next business day, but an amendment to a term trade by its
// day of settlement restates it, and a new end alone holds at once.
func (p *Part) effectiveDate(t *Trade, c *message.Change) unit.Date {
	m := p.marketOf(t)
	switch today := p.today(t); {
	case !m.IsRepo, today <= t.delivery && !t.Key.OpenEnded && !m.Offers(message.CanModify):
		return t.delivery
	case onlyEnds(c):
		return max(today, t.delivery)
	default:
		return max(m.NextBusinessDay(today), t.delivery)
	}
}

// quantityOf returns the quantity that some collateral would give a trade.
func (t *Trade) quantityOf(holdings []holding) unit.Nominal {
	nominal, cash := totals(holdings)
	if t.inCash {
		return unit.Nominal(cash / unit.CashScale)
	}
	return nominal
}

func (p *Part) checkNewEnd(t *Trade, end unit.Date) refuse.Refusal {
	r := p.marketOf(t).CheckEnd(t.Key.Start, end, p.today(t), !t.Key.OpenEnded)
	switch latest := p.latestEnd(t); {
	case end > latest:
		return refuse.Value(cause.EndsTooLate, "", end, latest)
	case !r.Refused() && end < t.collateralSince():
		return refuse.Value(cause.EndBeforeChange, "", end, t.collateralSince())
	}
	return r
}

// latestEnd counts the longest term from the day of the trade, or for an open one from the day that gives it an end.
func (p *Part) latestEnd(t *Trade) unit.Date {
	m := p.marketOf(t)
	latest := m.LatestEnd(p.tradeDate(t))
	switch holds := p.k.Has(rules.TermLimitsHold); {
	case !holds && (t.Key.OpenEnded || t.Key.ExtendDays != 0):
		return unit.MaxDate
	case !holds:
		return latest
	case t.Key.OpenEnded:
		latest = m.LatestEnd(p.today(t))
	}
	return max(latest, t.Key.End) // one that is too long already can still be cut short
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
	if s := p.pricedOn(t.whole()); c.Price.Set {
		return s.On(t.delivery).CheckPrice(c.Price.Value)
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
	case paidUntil != 0 && (n.end != 0 || !p.isDated(t)) && (paidUntil >= min(last, p.lastDayOf(t)) || !onlyEnd && paidUntil > n.effective):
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

// checkHistory holds new collateral to a day on which it can be delivered, and to the changes around it.
func (p *Part) checkHistory(t *Trade, n *revision) refuse.Refusal {
	if n.quantity == 0 || !p.isDated(t) {
		return refuse.None
	}
	m, held := p.marketOf(t), t.positionOn(n.effective)
	if n.effective != held.from && !m.Days.IsBusinessDay(n.effective) {
		return refuse.Value(cause.NotBusinessDay, m.SettlementCalendar(), n.effective, 0)
	}
	if r := p.checkIncreasePriced(t, n); r.Refused() {
		return r
	}
	positions := p.revised(t, n).history.positions
	for i, next := range positions[1:] {
		switch each := positions[i]; {
		case each.from == n.effective && haveSameSecurities(next.holdings, held.holdings) && !haveSameSecurities(each.holdings, held.holdings):
			return refuse.Value(cause.ChangeInTheWay, "", n.effective, next.from) // that one would bring the old securities back
		case next.from >= p.firstMaturity(each.holdings):
			return refuse.Value(cause.NotBeforeMaturity, "the collateral", next.from, p.firstMaturity(each.holdings))
		case slices.ContainsFunc(each.holdings, func(h holding) bool { return p.couponsDue(t, h, each.from, next.from) != 0 }):
			return refuse.Number(cause.CouponPassed, next.from)
		}
	}
	return refuse.None
}

// restoredBy returns the collateral from before the change of a day, if that is what some holdings
// name. They call the change off, so nothing is delivered, and nothing priced again.
func (p *Part) restoredBy(t *Trade, named []message.Holding, day unit.Date) []holding {
	before := t.positionOn(day - 1)
	isNamed := func(h holding, n message.Holding) bool {
		if p.ref.Security(h.security).Terms.ISIN != n.ISIN {
			return false
		}
		if t.inCash {
			return h.cash == cashShare(n)
		}
		return h.nominal == n.Nominal
	}
	if before.from < day && t.positionOn(day).from == day && slices.EqualFunc(before.holdings, named, isNamed) {
		return before.holdings
	}
	return nil
}

func haveSameSecurities(a, b []holding) bool {
	return slices.EqualFunc(a, b, func(a, b holding) bool { return a.security == b.security })
}

// checkKeepsEndCash refuses to take a repo's end cash below zero, or further below. The
// revision is of the trade as it is, or as it would be with a new start.
func (p *Part) checkKeepsEndCash(was, t *Trade, n *revision) refuse.Refusal {
	if t.Key.Contract == message.SecuritiesLending || !p.k.Has(rules.ChangesKeepEndCash) {
		return refuse.None
	}
	next := p.revised(t, n)
	if cash := p.leastEndCash(&next); cash < 0 && cash < p.leastEndCash(was) {
		return refuse.Number(cause.ChangeOwesCash, cash)
	}
	return refuse.None
}

// leastEndCash takes an open repo to end as soon as its last change allows, or a year after that.
// A variable one keeps its latest fixing.
func (p *Part) leastEndCash(t *Trade) unit.Cash {
	on := func(end unit.Date) unit.Cash {
		return p.principal(t, t.holdings()) + p.interest(t, t.lastPayDate(end), end) - p.couponsUntil(t, end)
	}
	if t.Key.End != 0 {
		return on(t.Key.End)
	}
	soonest, latest := max(p.today(t), t.collateralSince(), last(t.rateSteps()).From), p.lastDayOf(t)
	return min(on(min(soonest, latest)), on(min(soonest+openTermDays, latest)))
}
