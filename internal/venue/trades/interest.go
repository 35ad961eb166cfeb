package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Accrual is all that a repo's interest follows from. A variable repo's outlives the trade.
//
//wire:shared
type Accrual struct {
	trade         message.TradeNumber
	buyer, seller kernel.FirmID
	market        reference.MarketID
	index         message.RateIndex
	cash          []finance.CashStep
	rates         []finance.RateStep // or spreads over the index
	start, end    unit.Date
	paid          []unit.Date // the end of each period that has fallen due
	keptUntil     unit.Time
}

func (p *Part) accrualOf(t *Trade) *Accrual {
	return &Accrual{
		trade: t.Number, buyer: t.Buyer, seller: t.Seller, market: t.Key.Market, index: t.Key.Index,
		cash: p.cashSteps(t), rates: t.rateSteps(), start: t.Key.Start, end: t.Key.End, paid: p.paidDates(t),
	}
}

func (p *Part) fixingsOf(a *Accrual) []finance.RateStep {
	if a.index == 0 {
		return nil
	}
	return p.ref.Fixings(a.index)
}

func (p *Part) interest(t *Trade, from, to unit.Date) unit.Cash {
	a := p.accrualOf(t)
	return p.accrued(a, p.fixingsOf(a), from, to)
}

// accrued follows each change of rate and cash, and a variable repo's fixings, and rounds once.
func (p *Part) accrued(a *Accrual, fixings []finance.RateStep, from, to unit.Date) unit.Cash {
	rates := a.rates
	if a.index != 0 {
		rates = nil
		for day := from; day < to; day++ {
			rates = append(rates, finance.RateStep{From: day, Rate: reference.RateOn(fixings, day) + reference.RateOn(a.rates, day)})
		}
	}
	interest, _ := p.ref.Market(a.market).Currency.SteppedInterest(a.cash, rates, from, to) // it fits, by stepsFit
	return interest
}

// endCash is absent for a loan, which moves no cash but its fee.
func (p *Part) endCash(t *Trade, interest unit.Cash) (cash message.Optional[unit.Cash]) {
	if t.Key.Contract == message.SecuritiesLending {
		return cash
	}
	return message.Some(p.principal(t, t.holdings()) + interest - p.couponsUntil(t, t.Key.End))
}

// lastPayDate returns the day from which interest that is unpaid on a date has run.
func (t *Trade) lastPayDate(date unit.Date) unit.Date {
	last := t.Key.Start
	for _, paid := range read(t.history).payDates {
		if paid <= date {
			last = paid
		}
	}
	return last
}

// payVariableInterest settles each period once its last business day has a fixing,
// or, failing that, once the day of payment is over.
func (p *Part) payVariableInterest(t *Trade) {
	if t.Key.Index == 0 || !t.IsConfirmed() || t.Key.End == 0 {
		return
	}
	m, fixings := p.marketOf(t), p.ref.Fixings(t.Key.Index)
	for _, to := range append(slices.Clone(read(t.history).payDates), t.Key.End) {
		paidUntil := read(t.history).paidUntil
		if to <= paidUntil {
			continue
		}
		if fixings[len(fixings)-1].From < m.LastDayBefore(to) && p.today(t) <= to {
			return
		}
		due := &message.InterestDue{Trade: t.Number, From: max(paidUntil, t.Key.Start), To: to}
		due.Interest = p.interest(t, due.From, to)
		if to == t.Key.End {
			due.EndCash = p.endCash(t, due.Interest)
		}
		write(&t.history).paidUntil = to
		p.tellParties(t, due)
	}
}
