package lives

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"
)

type model struct {
	fail      func(format string, args ...any)
	now       time.Time
	today     day
	calendars map[string]calendar
	prices    map[string]number
	fixings   daily[number]
	trades    []*trade
	toRepeat  *repeat
	seen      map[string]int // how often each kind of step has succeeded
	gate
}

func (m *model) trade(number int) *trade    { return m.trades[number-1] }
func (m *model) calendar(t *trade) calendar { return m.calendars[t.market.calendar] }

func (m *model) expect(what string, want, got any) {
	show := func(v any) string {
		if n, ok := v.(number); ok && n != nil {
			return n.FloatString(10)
		}
		return fmt.Sprint(v)
	}
	if show(want) != show(got) {
		m.fail("%s is %s, and the model has %s", what, show(got), show(want))
	}
}

// follow takes one of the events that a command caused.
func (m *model) follow(command, e record) {
	m.now, m.today = e.Time, dayOf(e.Time)
	switch e.Type {
	case "price_set":
		m.prices[e.ISIN] = e.CleanPrice
	case "fixing_set":
		m.fixings.set(e.Date, e.Rate)
	case "holidays_added", "holidays_removed":
		for _, d := range e.Dates {
			m.calendars[e.Calendar][d] = e.Type == "holidays_added"
		}
		for _, t := range m.trades {
			if t.payday > m.today {
				t.payday = m.calendar(t).following(t.payday)
			}
		}
	case "match":
		m.matched(command, e)
	case "allocated":
		t := m.trade(e.Trade)
		before := t.last()
		t.held.set(0, t.deliver(command.Securities, m.allocationPrices(t, command.Securities), t.Start))
		m.expect("the quantity allocated", t.match.Quantity, t.last().quantity)
		m.checkTradable(t, before, t.last())
	case "primary_confirmation", "confirmation":
		m.confirmed(m.trade(e.Trade), e)
	case "proposed":
		m.trade(e.Trade).proposal, m.trade(e.Trade).proposedAt = e, maps.Clone(m.prices)
	case "trade_changed":
		m.changed(m.trade(e.Trade), command, e)
	case "interest_due":
		m.interestDue(m.trade(e.Trade), e)
	case "void":
		m.voided(m.trade(e.Trade))
	default:
		m.gate.follow(e, len(m.trades))
	}
	if above(whole(0), e.EndCash) {
		m.fail("the end cash is negative")
	}
	m.seen[e.Type]++
}

// allocationPrices are today's, but a security whose share does not grow keeps its own.
func (m *model) allocationPrices(t *trade, named []holding) map[string]number {
	prices := maps.Clone(m.prices)
	for _, h := range named {
		for _, l := range t.last().lots {
			if l.ISIN == h.ISIN && (t.inCash && !above(h.Cash, l.Cash) || !t.inCash && h.Nominal <= l.Nominal) {
				prices[h.ISIN] = l.clean
			}
		}
	}
	return prices
}

func (m *model) matched(command, e record) {
	t := &trade{book: e.book, match: e, told: map[day]number{}}
	t.market = markets[slices.IndexFunc(markets, func(k *market) bool { return k.name == e.Market })]
	t.inCash = t.market == cashGC
	t.rate.set(0, e.Rate)
	if t.market.bonds {
		t.Start = m.calendar(t).after(m.today, 2)
	}
	t.schedule(m.calendar(t))
	c := collateral{quantity: e.Quantity}
	if e.ISIN != "" {
		c.lots = []lot{t.price(holding{ISIN: e.ISIN, Nominal: e.Quantity}, cmp.Or(e.Price, m.prices[e.ISIN]), t.Start)}
	}
	t.held.set(0, c)
	if e.SpreadLevel != nil && e.Package != e.Trade && e.Reverses == 0 {
		m.referenceLeg(m.trade(e.Package), t, command.Spread == "money_filled")
	}
	if e.Reverses != 0 {
		m.reverse(m.trade(e.Reverses), t)
	} else {
		m.checkMatch(t)
	}
	m.trades = append(m.trades, t)
}

// referenceLeg follows from the first leg of its spread.
func (m *model) referenceLeg(first, t *trade, moneyFilled bool) {
	m.expect("the reference's rate", m.goingRate(t.book, true), t.match.Rate)
	m.expect("the first leg's rate", add(t.match.Rate, t.match.SpreadLevel), first.match.Rate)
	want, cash := first.match.Quantity, first.lent(first.Start)
	if moneyFilled {
		want = units(div(cash, t.worth(t.ISIN, m.prices[t.ISIN], t.Start)))
		l := &t.last().lots[0]
		l.Cash, l.worth = whole(1000*units(div(cash, whole(1000)))), nil
	}
	m.expect("the reference's nominal", want, t.match.Quantity)
	m.seen["spread"]++
}

// reverse gives an opposite trade what the first holds on the day from which it runs.
func (m *model) reverse(t, opposite *trade) {
	m.expect("the opposite trade's buyer", t.match.Seller, opposite.match.Buyer)
	t.reversed, opposite.reversed = true, true
	m.seen["opposite trade"]++
	on := m.oppositeStart(t)
	opposite.held.set(0, t.held[on].afresh())
	m.expect("the opposite trade's quantity", t.held[on].quantity, opposite.match.Quantity)
	if t.market.bonds {
		opposite.Start = max(opposite.Start, t.Start)
		l := t.last().lots[0]
		if s := securities[l.ISIN]; t.Start < s.payday && s.payday <= opposite.Start {
			l.Cash = sub(l.Cash, s.paidOn(l.Nominal))
		}
		opposite.held.set(0, collateral{quantity: l.Nominal, lots: []lot{l}})
	} else {
		m.expect("the opposite trade's start", on, opposite.Start)
		m.expect("the opposite trade's rate", *t.rate[on], opposite.match.Rate)
		m.expect("the opposite trade's end", t.End, opposite.End)
	}
	if again := (&repeat{t, on}); again.begins() != 0 {
		m.toRepeat = again
	}
}

// voided gives a trade back what its opposite took from it.
func (m *model) voided(t *trade) {
	if t.void = true; t.match.Reverses == 0 {
		return
	}
	t = m.trade(t.match.Reverses)
	if t.reversed = false; t.unreversed != nil {
		m.toRepeat = &repeat{t.unreversed, t.End - 1}
		t.End, t.unreversed = t.unreversed.End, nil
	}
}

func (m *model) oppositeStart(t *trade) day { return max(t.Start, m.calendar(t).following(m.today)) }

func (m *model) confirmed(t *trade, e record) {
	t.confirmed = t.confirmed || e.Type == "confirmation"
	lots := t.held[t.Start].lots
	if len(lots) == 0 {
		return
	}
	l := lots[slices.IndexFunc(lots, func(l lot) bool { return l.ISIN == e.ISIN })]
	m.expect("the nominal", l.Nominal, e.Nominal)
	m.expect("the cash", l.Cash, cmp.Or(e.StartCash, e.Cash))
	m.expect("the first delivery", t.Start, cmp.Or(e.Start, e.SettlementDate))
	alone := *t
	alone.held = daily[collateral]{}
	alone.held.set(0, collateral{lots: []lot{l}})
	m.closes(&alone, e)
}

// closes checks the yearly interest and the end cash, and returns the interest in that.
func (m *model) closes(t *trade, e record) (interest number) {
	if t.End == 0 || t.RateIndex != "" {
		m.expect("the end cash", interest, e.EndCash)
		return nil
	}
	interest = t.interest(t.unpaidSince(t.End), t.End, t.lent, nil)
	m.expect("the end cash", m.endCash(t, interest), e.EndCash)
	m.expect("whether there is yearly interest", t.payday != 0, len(e.InterestPayments) != 0)
	for _, paid := range e.InterestPayments {
		m.expect("the day of the yearly interest", t.payday, paid.Date)
		m.expect("the yearly interest", t.interest(t.Start, t.payday, t.lent, nil), paid.Cash)
		m.seen["yearly interest"]++
	}
	return interest
}

// endCash takes off the coupons of a buy/sell-back, with their interest.
func (m *model) endCash(t *trade, interest number) number {
	cash := add(t.last().cash(), interest)
	for isin, s := range securities {
		if t.Contract == "buy_sell_back" && t.Start < s.payday && s.payday <= t.End {
			coupon := s.paidOn(t.held[s.payday-1].nominal(isin))
			earned := t.interest(m.calendar(t).following(s.payday), t.End, func(day) number { return coupon }, nil)
			cash = sub(cash, add(coupon, earned))
			m.seen["coupon"] += coupon.Sign()
		}
	}
	return cash
}

func (m *model) interestDue(t *trade, e record) {
	from, to := date(e.From.(string)), date(e.To.(string))
	m.expect("the interest", t.interest(from, to, t.lent, &m.fixings), e.Interest)
	if from == t.unpaidSince(t.End) {
		m.expect("the period's end", t.End, to)
		m.expect("the end cash", m.endCash(t, e.Interest), e.EndCash)
	}
	if t.RateIndex != "" {
		m.expect("the interest that is replaced", t.told[from], e.Replaces)
	}
	if t.told[from] = e.Interest; e.Replaces != nil {
		m.seen["restated interest"]++
	}
}

// checkInterest requires that no variable interest is missing, or out of date.
func (m *model) checkInterest() {
	for _, t := range m.trades {
		if from := t.unpaidSince(t.End); t.RateIndex != "" && t.confirmed && !t.void && t.End != 0 && (m.today > t.End || t.told[from] != nil) {
			m.expect(fmt.Sprint("the interest due on trade ", t.match.Trade), t.interest(from, t.End, t.lent, &m.fixings), t.told[from])
		}
	}
}
