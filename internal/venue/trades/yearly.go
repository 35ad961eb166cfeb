package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file has the days on which a repo of over a year pays interest, in a market where it does so yearly.

func (t *Trade) isOverAYear() bool { return t.Key.End-t.Key.Start > 365 }

func (p *Part) setPayDates(t *Trade) {
	if p.marketOf(t).Terms.YearlyInterest.Value && t.Key.Contract == message.Classic && t.isOverAYear() {
		if dates := p.yearlyPayments(t); len(dates) != 0 {
			write(&t.history).payDates = dates
		}
	}
}

func (p *Part) yearlyPayments(t *Trade) []unit.Date {
	days := p.marketOf(t).Days
	dates := finance.YearlyPayments(t.Key.Start, t.Key.End, days)
	if len(dates) != 0 && t.Key.End <= days.AfterYears(t.Key.Start, len(dates)) && p.k.Has(rules.WholeYearsHaveNoStub) {
		return dates[1:]
	}
	return dates
}

// MovePayDates takes each payment that is still to come off a day that has closed.
func (p *Part) MovePayDates() {
	moves := func(t *Trade, date unit.Date) bool {
		return date > p.today(t) && !p.marketOf(t).Days.IsBusinessDay(date)
	}
	p.each(func(t *Trade) bool {
		return t.history != nil && slices.ContainsFunc(t.history.payDates, func(date unit.Date) bool { return moves(t, date) })
	}, func(t *Trade) {
		var dates []unit.Date
		was, paidUntil := p.accrualOf(t), t.history.paidUntil
		for _, date := range t.history.payDates {
			if moves(t, date) {
				isDue := date == paidUntil
				if date = p.marketOf(t).Days.Following(date); isDue && date < t.Key.End {
					t.history.paidUntil = date
				}
			}
			if date < t.Key.End {
				dates = append(dates, date)
			}
		}
		if t.history.payDates = slices.Compact(dates); t.IsConfirmed() {
			p.change(t, &revision{effective: max(p.today(t), t.delivery)}, message.ByOperator)
		}
		if t.history.paidUntil != paidUntil { // variable interest had fallen due for the shorter period
			due := last(p.interestPaid(p.accrualOf(t), p.fixingsOf(was)))
			due.Replaces = message.Some(last(p.interestPaid(was, p.fixingsOf(was))).Interest)
			p.tellParties(t, &due)
		}
	})
}
