package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// A repo's rates, and its positions with their cash, are lists in order of date, with at
// most one step a day. A change writes the step of its own day, and leaves the others.

func (t *Trade) rateSteps() []finance.RateStep {
	if rates := read(t.history).rates; rates != nil {
		return rates
	}
	return []finance.RateStep{{From: t.Key.Start, Rate: unit.Rate(t.level)}}
}

func (p *Part) cashSteps(t *Trade) []finance.CashStep {
	if cash := read(t.history).cash; cash != nil {
		return cash
	}
	return []finance.CashStep{{From: t.Key.Start, Cash: p.principal(t, t.holdings())}}
}

// positions lacks those that were replaced under the first rules, which kept only their cash.
func (t *Trade) positions() []position {
	if positions := read(t.history).positions; positions != nil {
		return positions
	}
	return []position{{from: t.collateralSince(), quantity: t.Quantity, holdings: t.holdings()}}
}

// collateralSince returns the day from which a trade has its latest collateral and cash.
func (t *Trade) collateralSince() unit.Date {
	if cash := read(t.history).cash; len(cash) != 0 {
		return last(cash).From
	}
	return t.Key.Start
}

func (t *Trade) positionOn(day unit.Date) position { return stepOn(t.positions(), positionDay, day) }

func rateDay(s finance.RateStep) unit.Date { return s.From }
func cashDay(s finance.CashStep) unit.Date { return s.From }
func positionDay(s position) unit.Date     { return s.from }

func last[Step any](steps []Step) Step { return steps[len(steps)-1] }

// upTo returns the steps that begin on or before a day.
func upTo[Step any](steps []Step, dayOf func(Step) unit.Date, day unit.Date) []Step {
	count := len(steps)
	for count > 0 && dayOf(steps[count-1]) > day {
		count--
	}
	return steps[:count:count]
}

// after returns the steps that begin after a day.
func after[Step any](steps []Step, dayOf func(Step) unit.Date, day unit.Date) []Step {
	return steps[len(upTo(steps, dayOf, day)):]
}

// stepOn gives a day before the first step that one.
func stepOn[Step any](steps []Step, dayOf func(Step) unit.Date, day unit.Date) Step {
	return steps[max(len(upTo(steps, dayOf, day))-1, 0)]
}

// withStep returns a new list, in which a step has taken its day.
func withStep[Step any](steps []Step, dayOf func(Step) unit.Date, step Step) []Step {
	return slices.Concat(upTo(steps, dayOf, dayOf(step)-1), []Step{step}, after(steps, dayOf, dayOf(step)))
}

// deliversOn reports whether securities change hands on a day that meets a condition.
func (t *Trade) deliversOn(chosen func(unit.Date) bool) bool {
	return chosen(t.delivery) || chosen(t.Key.End) || slices.ContainsFunc(read(t.history).positions, func(held position) bool { return chosen(held.from) })
}

// isDated is false where a change replaces all that follows it.
func (p *Part) isDated(t *Trade) bool { return p.marketOf(t).IsRepo && p.k.Has(rules.TermsAreDated) }

// revised returns a trade as a revision would leave it, and does not touch the trade itself.
func (p *Part) revised(t *Trade, n *revision) Trade {
	next, past := *t, read(t.history)
	nominal, _ := totals(t.holdings())
	past.cash, past.rates, past.largest = p.cashSteps(t), t.rateSteps(), max(past.largest, nominal, t.Quantity)
	next.history, next.collateral = &past, p.collateralAfter(t, n)
	if n.level.Set {
		p.setLevel(&next, n)
	}
	if n.quantity != 0 {
		isResized := n.holdings == nil && t.baseFor(n.effective).from < n.effective
		p.setPosition(&next, t.positions(), position{n.effective, n.quantity, next.collateral, isResized})
	}
	for _, step := range n.rates {
		p.setLevel(&next, &revision{level: message.Some(unit.Level(step.Rate)), effective: step.From})
	}
	for _, held := range n.positions {
		p.setPosition(&next, next.positions(), position{from: held.from, quantity: held.quantity, holdings: held.holdings})
	}
	if n.callsOff && p.isDated(t) {
		next.callOffFrom(n.end)
	}
	if n.end != 0 {
		p.setEnd(&next, n.end)
	}
	return next
}

func (p *Part) setLevel(t *Trade, n *revision) {
	past, step := t.history, finance.RateStep{From: n.effective, Rate: unit.Rate(n.level.Value)}
	switch {
	case !p.isDated(t):
		if n.movesRate && n.level.Value == t.level && len(past.rates) > 1 {
			past.rates = past.rates[:len(past.rates)-1]
		}
		past.rates = upTo(past.rates, rateDay, step.From)
	case n.movesRate:
		past.rates = withoutNeighbour(past.rates, step)
	}
	past.rates = withStep(past.rates, rateDay, step)
	t.level = unit.Level(last(past.rates).Rate)
}

// withoutNeighbour takes out the re-rating that a step moves: one to the same rate,
// with no other in between. A step on the very day of another corrects that, and moves none.
func withoutNeighbour(rates []finance.RateStep, step finance.RateStep) []finance.RateStep {
	at := len(upTo(rates, rateDay, step.From)) - 1
	if rates[at].From == step.From {
		return rates
	}
	for i := max(at, 1); i <= at+1 && i < len(rates); i++ {
		if rates[i].Rate == step.Rate {
			return slices.Concat(rates[:i], rates[i+1:])
		}
	}
	return rates
}

func (p *Part) setPosition(t *Trade, others []position, held position) {
	past := t.history
	if p.isDated(t) {
		nominal, _ := totals(held.holdings)
		past.positions, past.largest = withStep(others, positionDay, held), max(past.largest, nominal, held.quantity)
		t.hold(last(past.positions))
	} else {
		past.cash = upTo(past.cash, cashDay, held.from)
		t.hold(held)
	}
	past.cash = withStep(past.cash, cashDay, finance.CashStep{From: held.from, Cash: p.principal(t, held.holdings)})
}

func (t *Trade) hold(held position) { t.Quantity, t.collateral = held.quantity, held.holdings }

// callOffFrom drops the changes that would have taken effect on or after a day in a trade's term.
func (t *Trade) callOffFrom(day unit.Date) {
	past := t.history
	past.rates = upTo(past.rates, rateDay, day-1)
	t.level = unit.Level(last(past.rates).Rate)
	if kept := upTo(past.positions, positionDay, day-1); len(kept) != 0 {
		past.positions, past.cash = kept, upTo(past.cash, cashDay, day-1)
		t.hold(last(kept))
	}
}

// setEnd stops a loan that is cut short from extending again, and counts the
// yearly payments that are still to come back from the new end.
func (p *Part) setEnd(t *Trade, end unit.Date) {
	m, past := p.marketOf(t), t.history
	past.lastExtension = past.lastExtension || end < t.Key.End
	t.Key.End = end
	yearly := m.Terms.YearlyInterest.Value || len(past.payDates) != 0 && p.k.Has(rules.MatchFixesItsTerms)
	if !yearly || t.Key.Contract != message.Classic || t.Key.OpenEnded {
		return
	}
	gone := max(p.today(t), past.paidUntil)
	past.payDates = slices.DeleteFunc(slices.Clone(past.payDates), func(date unit.Date) bool { return date > gone || date >= end })
	for _, date := range p.yearlyPayments(t) {
		if date > gone {
			past.payDates = append(past.payDates, date)
		}
	}
}
