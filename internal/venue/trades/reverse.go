package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file makes the opposite of a trade that has settled.

// oppositeStart returns the first delivery of an opposite trade that is made now.
func (p *Part) oppositeStart(t *Trade) unit.Date {
	m := p.marketOf(t)
	from := p.ref.SoonestDelivery(m)
	if !m.IsRepo {
		asNew := p.ref.InstrumentOf(&t.Key).FirstDelivery(&t.Key, p.k.Now)
		if p.k.Has(rules.ReversalsCancelOut) {
			return max(asNew, from, t.delivery)
		}
		return asNew
	}
	if p.k.Has(rules.ReversalsReturnWhatIsHeld) {
		from = max(from, t.positions()[0].from) // of earlier collateral, nothing is known
	}
	return max(t.Key.Start, m.Days.Following(from))
}

// groupForOpposites binds the next trades together, if they are to undo the legs of a spread.
func (p *Part) groupForOpposites(legs []*Trade) *group {
	if len(legs) < 2 {
		return nil
	}
	together := &group{spread: legs[0].group.spread}
	for i := range legs {
		together.legs = append(together.legs, p.last+1+message.TradeNumber(i))
	}
	return together
}

// reverse makes a trade for today's securities, cash and rate with the sides
// swapped. Both sides of an open repo end on the business day after it starts,
// since nothing is left to keep open.
func (p *Part) reverse(t *Trade, together *group, reason message.Ending) {
	p.k.Must(t.IsConfirmed(), "only a confirmed trade is reversed")
	m := p.marketOf(t)
	p.concludeAsCancelled(t)
	p.endOvertakenProposal(t)
	p.keepStanding(t)
	if t.Key.OpenEnded {
		start := p.oppositeStart(t)
		end := m.NextBusinessDay(start)
		if !p.k.Has(rules.ReversalsReturnWhatIsHeld) {
			end = max(end, m.Days.Following(t.collateralSince()))
		}
		if end < p.lastDayOf(t) {
			p.change(t, &revision{end: end, effective: start, callsOff: true}, message.ByOperator)
		}
	}
	t.Stage, t.proposal = Reversed, nil
	write(&t.history).lastExtension = true
	o := p.newOpposite(t)
	o.group = together
	key, to := t.Key, p.toParties(t, 0)
	key.InstrumentID = o.Key.InstrumentID
	if m.Terms.Review.Value == message.MarketPrice {
		to = kernel.ToEveryone
	}
	p.k.Emit(to, &message.Reversed{
		Trade: t.Number, Opposite: o.Number, Book: p.ref.NameOf(&key), Quoted: reference.Quoted(o.level, m.IsRepo), Quantity: o.Quantity, Reason: reason,
	})
	p.announceMatch(o, &Deal{})
	p.confirm(o)
	if m.IsRepo && p.k.Has(rules.ReversalsReturnWhatIsHeld) {
		if n := agreedAfter(o.Key.Start, t.rateSteps(), t.positions()); n.effective != 0 {
			p.change(o, n, message.ByOperator)
		}
	}
}

// agreedAfter gathers the changes that follow a day into one, so that no event has the end cash
// of only some of them. It takes effect with the first, and has no day if there is none.
func agreedAfter(day unit.Date, rates []finance.RateStep, positions []position) *revision {
	n := &revision{rates: after(rates, rateDay, day), positions: after(positions, positionDay, day)}
	if len(n.rates) != 0 {
		n.effective = n.rates[0].From
	}
	if len(n.positions) != 0 && (n.effective == 0 || n.positions[0].from < n.effective) {
		n.effective = n.positions[0].from
	}
	return n
}

// takeTerms gives an opposite repo the rate and the collateral of its own first day.
func takeTerms(o, t *Trade, day unit.Date) {
	held := t.positionOn(day)
	o.level = unit.Level(reference.RateOn(t.rateSteps(), day))
	o.Quantity, o.collateral = held.quantity, slices.Clone(held.holdings)
	if o.Key.Security != 0 {
		o.Key.Security, o.dirty, o.fixed = held.holdings[0].security, held.holdings[0].dirty, held.holdings[0].fixed
	}
}

// deductCoupons takes off an opposite bond trade's cash the coupons that the first buyer has had since a day.
func (p *Part) deductCoupons(o *Trade, since unit.Date) {
	m, h := p.marketOf(o), o.holdings()[0]
	if coupons := p.couponsOf(m, h, 0, since, o.delivery); coupons != 0 {
		h.cash = h.firstCash(m, 0) - coupons
		h.dirty -= scaled(unit.Price(100*unit.Scale), coupons, reference.AsCash(h.nominal))
		o.collateral = []holding{h}
	}
}

func (p *Part) newOpposite(t *Trade) *Trade {
	m := p.marketOf(t)
	p.last++
	o := p.table.add(p.last)
	*o = Trade{
		Number: p.last, Stage: Matched, Key: t.Key, Buyer: t.Seller, Seller: t.Buyer, via: message.ViaReversal, level: t.level, Quantity: t.Quantity,
		dirty: t.dirty, collateral: slices.Clone(t.collateral), inCash: t.inCash, matchedAt: p.k.Now, reverses: t.Number, houses: t.houses.swapped(),
		fixed: t.fixed, atFullValue: t.atFullValue,
	}
	o.Key.ExtendDays, o.delivery = 0, p.oppositeStart(t)
	if m.IsRepo {
		o.Key.Start = o.delivery
		if p.k.Has(rules.ReversalsReturnWhatIsHeld) {
			takeTerms(o, t, o.Key.Start)
		}
	} else if p.k.Has(rules.ReversalsCancelOut) {
		p.deductCoupons(o, t.delivery)
	}
	o.forgetCoupons() // it may have fewer
	p.fixTerms(o)
	o.ends, o.leaves = m.DayOf(p.lastDayOf(o))
	p.index(o)
	return o
}
