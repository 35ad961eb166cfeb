package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// void ends trades as if they had never been made.
func (p *Part) void(trades []*Trade, reason message.Ending) {
	defer p.endUncovered(p.loansAmong(trades...))
	for _, t := range trades {
		p.concludeAsCancelled(t)
		p.k.Emit(p.toParties(t, kernel.Tape), &message.Void{Trade: t.Number, Market: p.marketOf(t).Name, Reason: reason})
		p.releaseCredit(t)
		if undone := p.table.find(t.reverses); undone != nil {
			undone.Stage = Confirmed
		}
		p.remove(t)
	}
}

// isBinding also holds for a take that only waits for its collateral, where that binds at once.
func (p *Part) isBinding(t *Trade) bool {
	return t.IsConfirmed() || p.marketOf(t).Terms.BindsAtMatch.Value && !t.awaitsApproval()
}

// hasSettled is the venue's own guess, since it hears nothing of settlement: the
// delivery date has begun, and is not the day of the match.
func (p *Part) hasSettled(t *Trade) bool {
	today := p.today(t)
	return t.IsConfirmed() && today >= t.delivery && today > p.marketOf(t).Zone.Date(t.matchedAt)
}

// boundTo returns the trades that are undone with one. The legs of a package are
// trades of their own once they are confirmed.
func (p *Part) boundTo(t *Trade) []*Trade {
	if t.IsConfirmed() && !read(t.group).spread.Set {
		return []*Trade{t}
	}
	return p.legsOf(t)
}

func (p *Part) checkCanUndo(t *Trade, settled bool) refuse.Refusal {
	switch {
	case t.Stage == Reversed || t.reverses != 0 && settled:
		return refuse.Number(cause.AlreadyReversed, t.Number)
	case settled && !t.IsConfirmed():
		return refuse.Number(cause.NotConfirmed, t.Number)
	case p.isPastUndoing(t, settled):
		return refuse.Value(cause.LastDayBegun, "", p.today(t), p.lastDayOf(t))
	}
	return refuse.None
}

// isPastUndoing holds for a repo with no day left for an opposite trade. An error
// in one is left to adjust_cash.
func (p *Part) isPastUndoing(t *Trade, settled bool) bool {
	return settled && p.marketOf(t).IsRepo && p.oppositeStart(t) >= p.lastDayOf(t)
}

// undo voids a trade, or if it has settled makes the opposite one.
func (p *Part) undo(t *Trade, settled bool, reason message.Ending) {
	if !settled {
		p.void(p.boundTo(t), reason)
		return
	}
	defer p.endUncovered(p.loansAmong(p.boundTo(t)...))
	for _, leg := range p.boundTo(t) {
		p.reverse(leg, reason)
	}
}

func (p *Part) oppositeStart(t *Trade) unit.Date {
	from := p.today(t)
	if p.ref.CheckCutOff(p.marketOf(t), from).Refused() {
		from++
	}
	if p.k.Has(rules.ReversalsReturnWhatIsHeld) {
		from = max(from, t.positions()[0].from) // of earlier collateral, nothing is known
	}
	return max(t.Key.Start, p.marketOf(t).Days.Following(from))
}

// reverse makes a trade for today's securities, cash and rate with the sides
// swapped, from today. Both sides of an open repo end on the next business day,
// since nothing is left to keep open.
func (p *Part) reverse(t *Trade, reason message.Ending) {
	p.k.Must(t.IsConfirmed(), "only a confirmed trade is reversed")
	m := p.marketOf(t)
	p.concludeAsCancelled(t)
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
	o := p.oppositeOf(t)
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
		p.mirrorLaterChanges(t, o)
	}
}

// mirrorLaterChanges gives an opposite trade the changes that are still to come in the one that it undoes.
func (p *Part) mirrorLaterChanges(t, o *Trade) {
	for _, step := range after(t.rateSteps(), rateDay, o.Key.Start) {
		p.change(o, &revision{level: message.Some(unit.Level(step.Rate)), effective: step.From}, message.ByOperator)
	}
	for _, held := range after(t.positions(), positionDay, o.Key.Start) {
		p.change(o, &revision{quantity: held.quantity, holdings: held.holdings, effective: held.from}, message.ByOperator)
	}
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

func (p *Part) oppositeOf(t *Trade) *Trade {
	m := p.marketOf(t)
	p.last++
	o := p.table.add(p.last)
	*o = Trade{
		Number: p.last, Stage: Matched, Key: t.Key, Buyer: t.Seller, Seller: t.Buyer, via: message.ViaReversal, level: t.level, Quantity: t.Quantity,
		dirty: t.dirty, collateral: slices.Clone(t.collateral), inCash: t.inCash, matchedAt: p.k.Now, reverses: t.Number, houses: t.houses.swapped(),
		fixed: t.fixed, atFullValue: t.atFullValue,
	}
	o.Key.ExtendDays = 0
	if m.IsRepo {
		o.Key.Start = p.oppositeStart(t)
		if p.k.Has(rules.ReversalsReturnWhatIsHeld) {
			takeTerms(o, t, o.Key.Start)
		}
	}
	o.forgetCoupons() // it may have fewer
	p.fixTerms(o)
	o.delivery = p.ref.InstrumentOf(&o.Key).FirstDelivery(&o.Key, p.k.Now)
	o.ends, o.leaves = m.DayOf(p.lastDayOf(o))
	p.index(o)
	return o
}

// VoidTrade is the operator's decision that a trade is void.
func (p *Part) VoidTrade(c *message.VoidTrade) refuse.Refusal {
	t, r := p.find(c.Trade)
	if r.Refused() {
		return r
	}
	settled := c.Settled.Or(p.hasSettled(t))
	if r := refuse.First(p.checkCanUndo(t, settled), checkHandlingFee(p.marketOf(t), c.HandlingFee)); r.Refused() {
		return r
	}
	p.charge(t, t.Buyer, c.HandlingFee)
	p.charge(t, t.Seller, c.HandlingFee)
	p.undo(t, settled, message.EndOperator)
	return refuse.None
}
