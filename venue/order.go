package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (v *Venue) order(f *firm, c *message.Order) refusal {
	b, r := v.checkOrder(f, c)
	if refused(r) {
		return r
	}
	o := book.Order{
		ID: book.ID(c.ID), Number: book.Number(v.lastOrder + 1), Firm: book.Firm(f.id), Owner: v.owner(),
		Side: book.Side(c.Side), Kind: book.Kind(c.Kind), AllOrNothing: c.AllOrNothing,
		Limit: c.Level(), Open: c.Quantity, Show: c.Show.Value, MinPart: c.MinPart,
	}
	effects, ok := v.pool.Submit(b.orders, &o, book.SelfMatch(f.selfMatch))
	if !ok {
		return refuseNumber(message.CauseCrossed, c.Level())
	}
	v.lastOrder++
	v.usageIn(f, b.market).Enter(c.Quantity)
	v.out.accepted = message.Accepted{
		Participant: f.name, ID: c.ID, Order: v.lastOrder, Book: b.name, Side: c.Side, Kind: c.Kind, Quoted: c.Quoted,
		Quantity: c.Quantity, Show: c.Show.Value, MinPart: c.MinPart, AllOrNothing: c.AllOrNothing, Author: v.authorOf(c.Author),
	}
	v.emit(toFirm(f), &v.out.accepted)
	v.carryOut(b, party{f, c.ID, v.lastOrder}, c.Side, effects)
	return done
}

// checkOrder goes through the rules in the order of their reasons, and then
// through the operator's limits.
func (v *Venue) checkOrder(f *firm, c *message.Order) (*orderBook, refusal) {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return nil, r
	}
	if r := v.checkMayTrade(f, in.market); refused(r) {
		return nil, r
	}
	if r := in.checkOffered(c); refused(r) {
		return nil, r
	}
	if v.pool.Find(book.Firm(f.id), book.ID(c.ID)) != 0 {
		return nil, refuseNumber(message.CauseDuplicateID, c.ID)
	}
	if r := checkSizes(in.rules(), c); refused(r) {
		return nil, r
	}
	if r := in.market.checkTick(c.Level()); refused(r) {
		return nil, r
	}
	b, r := v.bookFor(in, &c.Book)
	if refused(r) {
		return nil, r
	}
	if r := b.checkAmount(f, c.Level(), c.Quantity); refused(r) {
		return nil, r
	}
	return b, v.checkRoom(f, c.Kind)
}

func (v *Venue) checkMayTrade(f *firm, m *market) refusal {
	switch {
	case f.seatIn(m) == nil:
		return refuseOf(message.CauseNotInMarket, m.name)
	case f.standing != message.StandingActive:
		return f.checkActive()
	}
	return v.checkOpen(m)
}

func canRest(kind message.Kind) bool { return kind == message.Store || kind == message.FillAndStore }

// checkOffered refuses what the market's rulebook has no function for.
func (in instrument) checkOffered(c *message.Order) refusal {
	m := in.market
	if r := in.checkShape(&c.Book); refused(r) {
		return r
	}
	switch {
	case m.isRepo && !slices.Contains(m.terms.BookContracts, c.Contract):
		return refuseOf(message.CauseContractNotOffered, c.Contract.String())
	case c.Show.Set && !canRest(c.Kind):
		return refuse(message.CauseShowNeedsResting)
	case c.AllOrNothing && !m.isRepo:
		return refuseOf(message.CauseRepoOnly, "all_or_nothing")
	case c.AllOrNothing && (c.Kind != message.Store || c.Show.Set):
		return refuse(message.CauseAllOrNothingNeedsStore)
	}
	return m.checkQuoted(&c.Quoted)
}

func (m *market) checkQuoted(q *message.Quoted) refusal {
	if m.isRepo && q.Price.Set {
		return refuse(message.CauseRateNeeded)
	}
	if !m.isRepo && q.Rate.Set {
		return refuseOf(message.CauseRepoOnly, "a rate")
	}
	return done
}

func checkSizes(rules *book.Rules, c *message.Order) refusal {
	if r := checkSize(rules, "quantity", c.Quantity); refused(r) {
		return r
	}
	if c.MinPart > c.Quantity {
		return refuseValue(message.CauseAboveQuantity, "min_part", c.MinPart, c.Quantity)
	}
	if !c.Show.Set {
		return done
	}
	if c.Show.Value > c.Quantity {
		return refuseValue(message.CauseAboveQuantity, "show", c.Show.Value, c.Quantity)
	}
	return checkSize(rules, "show", c.Show.Value)
}

func checkSize(rules *book.Rules, field string, size unit.Nominal) refusal {
	if size < rules.Minimum {
		return refuseValue(message.CauseBelowMinimum, field, size, rules.Minimum)
	}
	if rules.Lot != 1 && size%rules.Lot != 0 {
		return refuseValue(message.CauseOffLot, field, size, rules.Lot)
	}
	return done
}

func (m *market) checkTick(level unit.Level) refusal {
	if tick := m.terms.Tick.Value; level%tick != 0 {
		return refuseValue(message.CauseOffTick, "", level, tick)
	}
	if !m.isRepo && level <= 0 {
		return refuseNumber(message.CausePriceNotPositive, level)
	}
	return done
}

// checkAmount makes sure that any trade of the order has cash that can be worked
// out, so that a confirmation cannot fail, and that it is within the firm's limits.
func (b *orderBook) checkAmount(f *firm, level unit.Level, quantity unit.Nominal) (r refusal) {
	switch {
	case !b.market.isRepo:
		r = b.security.checkDirty(b.dirtyPrice(level))
	case !finance.RepoFits(quantity, unit.Rate(level), int(b.key.end-b.key.start)):
		r = refuseNumber(message.CauseCashTooLarge, quantity)
	case b.security != nil:
		r = b.security.checkPriced(b.accrued)
	}
	if refused(r) {
		return r
	}
	return checkLimits(&f.seatIn(b.market).inForce, b, level, quantity)
}

func (v *Venue) checkRoom(f *firm, kind message.Kind) refusal {
	switch {
	case !canRest(kind):
		return done
	case v.pool.Live(book.Firm(f.id)) >= int(f.maxLiveOrders):
		return tooMany("live orders for one participant", int(f.maxLiveOrders))
	case v.pool.Len() >= maxOrdersInVenue:
		return tooMany("live orders in the venue", maxOrdersInVenue)
	}
	return done
}
