package lives

import (
	"cmp"
	"slices"
)

// changed works out a change from what was asked for, and compares the event with it.
func (m *model) changed(t *trade, command, e record) {
	if m.toRepeat != nil {
		m.repeated(t, e)
		return
	}
	before, asked, prices, effective := *t, command, m.prices, command.Effective
	switch command.Type {
	case "answer":
		asked, prices, effective = t.proposal, t.proposedAt, t.Start
		if t.OpenEnded {
			effective = max(t.Start, m.calendar(t).after(m.today, 1))
		}
	case "terminate":
		asked.End = cmp.Or(asked.End, m.endByNotice(t))
	case "add_holidays": // which has moved its yearly interest
		effective = max(m.today, t.Start)
	case "decide_review":
		effective = t.Start
	}
	if asked.Cancel || command.Type == "void_trade" || asked.Error && asked.Rate == nil && asked.Price == nil {
		command.Type, asked.End = "reversal", m.calendar(t).after(m.oppositeStart(t), 1) // which ends an open repo
		t.unreversed = &before
		t.rate.stop(asked.End)
		t.held.stop(asked.End)
	}
	if start := cmp.Or(asked.Start, asked.SettlementDate); start != 0 {
		t.cameLate = t.cameLate || t.confirmed && t.Start < m.today && dayOf(t.match.Time) < m.today && m.calendar(t).following(t.Start) == t.Start
		t.moveStart(start)
		effective = start
		m.expect("the first delivery", start, cmp.Or(e.Start, e.SettlementDate))
		m.count(command, "start")
	} else if asked.End != 0 {
		effective = e.Effective // it says only how much interest to show
	}
	if asked.End != 0 {
		t.End = asked.End
		m.count(command, "end")
	}
	if asked.Rate != nil {
		if command.Type == "override" {
			t.redate(asked.Rate, effective)
		}
		t.rate.set(t.from(effective), asked.Rate)
		m.count(command, "rate")
	}
	switch held := *t.held[effective]; {
	case asked.Price != nil:
		t.held.set(0, t.deliver([]holding{held.lots[0].holding}, map[string]number{t.ISIN: asked.Price}, t.Start))
		m.count(command, "price")
	case t.held[effective] != t.held[effective-1] && t.held[effective-1].is(asked.Securities):
		t.held.set(effective, t.held[effective-1].afresh())
		m.count(command, "call-off")
	case asked.Securities != nil:
		t.held.set(t.from(effective), t.substitute(asked.Securities, prices, effective))
		m.count(command, "substitution")
	case asked.Quantity != 0:
		t.held.set(t.from(effective), t.resize(asked.Quantity, m.prices, effective))
		m.count(command, either(asked.Quantity > held.quantity, "increase", "return"))
	}
	if paid := t.payday != 0 && (t.payday <= m.today || t.told[t.Start] != nil) && t.payday < t.End; t.Start != before.Start || asked.End != 0 && !paid {
		t.schedule(m.calendar(t))
	}
	if command.Type == "override" && effective < m.today {
		m.seen["backdated"]++
	}
	if settled := t.Start <= m.today && dayOf(t.match.Time) < m.today; t.market.bonds && settled && command.Type != "answer" && t.Start == before.Start {
		m.expect("the day on which the difference is paid", m.calendar(t).following(m.today), e.Effective)
		m.holds(t.last(), sub(t.lent(t.Start), before.lent(t.Start)), e)
	} else {
		m.compare(t, &before, asked, effective, e)
	}
	if command.Type == "answer" {
		m.checkConsent(t, &before, asked)
	}
	if command.Type == "answer" || asked.Securities != nil {
		m.checkTradable(t, *before.held[effective], *t.held[effective])
	}
	t.changed = true
}

// repeat is a trade's changes after a day, which a reversal, or its voiding, gives again.
type repeat struct {
	of    *trade
	after day
}

// begins is zero if there are none.
func (r *repeat) begins() day {
	if days := append(r.of.rate.periods(r.after), r.of.held.periods(r.after)...); len(days) != 0 {
		return slices.Min(days)
	}
	return 0
}

// repeated expects them all in one event.
func (m *model) repeated(t *trade, e record) {
	before, again, asked := *t, m.toRepeat, record{}
	effective := max(again.begins(), m.today, t.Start)
	for _, d := range again.of.rate.periods(again.after) {
		t.rate.set(d, *again.of.rate[d])
		asked.Rate = *t.rate[effective]
	}
	for _, d := range again.of.held.periods(again.after) {
		t.held.set(d, again.of.held[d].afresh())
		asked.Quantity = t.held[effective].quantity
	}
	m.compare(t, &before, asked, effective, e)
	t.changed, m.toRepeat = true, nil
}

func (m *model) count(command record, term string) { m.seen[term+" by "+command.Type]++ }

// endByNotice relies on a run's mornings being before every deadline, and its afternoons after.
func (m *model) endByNotice(t *trade) day {
	c, given := m.calendar(t), m.today
	if m.now.Hour() >= 12 && t.market.rulebook != eurex {
		given++
	}
	end := max(c.after(c.following(given), t.market.noticeDays), c.after(t.Start, 1))
	for _, d := range t.held.periods(t.Start) {
		end = max(end, c.following(d))
	}
	return end
}

func (m *model) compare(t, before *trade, asked record, effective day, e record) {
	m.expect("the effective day", effective, e.Effective)
	m.expect("the end", t.End, e.End)
	if asked.Price == nil && asked.Securities == nil && asked.Quantity == 0 && t.Start == before.Start {
		m.holds(t.last(), whole(0), e)
	} else {
		payment := sub(t.lent(effective), before.lent(effective))
		if effective == t.Start { // the opening leg is restated instead
			payment = whole(0)
		}
		m.holds(*t.held[effective], payment, e)
		later := t.held.periods(effective)
		m.expect("the number of later deliveries", len(later), len(e.LaterCollateral))
		for i, d := range later {
			m.expect("a later delivery", d, e.LaterCollateral[i].Effective)
			m.holds(*t.held[d], sub(t.lent(d), t.lent(d-1)), e.LaterCollateral[i])
			m.seen["later collateral"]++
		}
	}
	if t.market.bonds {
		m.expect("the price", t.last().lots[0].clean, e.Price)
		return
	}
	m.expect("the rate", cmp.Or(asked.Rate, *t.rate[horizon-1]), e.Rate)
	if asked.Rate != nil {
		later := t.rate.periods(effective)
		m.expect("the number of later rates", len(later), len(e.LaterRates))
		for i, d := range later {
			m.expect("a later re-rating", d, e.LaterRates[i].Effective)
			m.expect("a later rate", *t.rate[d], e.LaterRates[i].Rate)
			m.seen["later rate"]++
		}
	}
	if t.RateIndex == "" || e.Interest != nil {
		m.expect("the interest so far", t.interest(t.unpaidSince(effective), effective, t.lent, &m.fixings), e.Interest)
	}
	m.expect("the interest at the end", m.closes(t, e), e.EndInterest)
}

func (m *model) holds(c collateral, payment number, e record) {
	m.expect("the quantity", c.quantity, e.Quantity)
	m.expect("the cash", c.cash(), e.Cash)
	m.expect("the payment", payment, e.Payment)
	for _, h := range e.Securities {
		m.expect("the nominal of "+h.ISIN, c.nominal(h.ISIN), h.Nominal)
	}
}
