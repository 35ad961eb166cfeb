package venue

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (v *Venue) take(f *firm, c *message.Take) refusal {
	q := v.quotes.ledger[c.Order]
	if q == nil {
		return v.refuseTake(f, c.Order)
	}
	ref := v.refOf(q)
	b, o := v.bookOf(ref), v.pool.Order(ref)
	d := dealOf(b, message.Side(o.Side), party{v.firmOf(o.Firm), q.id, q.number}, party{firm: f}, o.Limit, c.Quantity)
	d.aggressor, d.via = opposite(message.Side(o.Side)), q.via()
	if r := v.checkTake(f, c, &d, o.Open); refused(r) {
		return r
	}
	linked, cancels := slices.Clone(v.quotes.groups[firmsID{q.firm, q.group}]), q.cancels
	left := o.Open - c.Quantity
	if b.changed = v.seq; left == 0 {
		v.takeOut(ref)
	} else {
		v.pool.Take(ref, c.Quantity)
	}
	v.match(&d)
	if left != 0 && left < b.rules.Minimum {
		v.cancelOrder(ref, message.EndBelowMinimum, message.Author{})
	}
	if cancels {
		left = 0
	}
	for _, number := range linked {
		if number != c.Order {
			v.shrinkLinked(v.quotes.ledger[number], left, o.Open)
		}
	}
	return done
}

// refuseTake tells a firm that is in no market with quotes that its rulebook has no take.
func (v *Venue) refuseTake(f *firm, number message.OrderNumber) refusal {
	hasQuotes := func(s *seat) bool {
		m := v.markets[s.market-1]
		return m.offers(message.CanQuote) || m.offers(message.CanOfferToAll)
	}
	if number != 0 && number <= v.lastOrder && len(f.seats) != 0 && !slices.ContainsFunc(f.seats, hasQuotes) {
		return refuseOf(cause.NoFunction, "take")
	}
	return refuseNumber(cause.UnknownQuote, number)
}

func (v *Venue) checkTake(f *firm, c *message.Take, d *deal, open unit.Nominal) refusal {
	b, m := d.book, d.book.market
	v.cites = m.terms.Text.Value
	if f.seatIn(m) == nil {
		return refuseOf(cause.NotInMarket, m.name)
	}
	r := first(v.checkMayTrade(f, m, toAccept), v.checkDeal(d), sizes{b.rules.Minimum, b.rules.Lot}.check("quantity", c.Quantity))
	switch {
	case d.via == message.ViaQuote && f.profile.Domicile == message.UnitedStates:
		return first(r, refuse(cause.NoQuoteBookInUS))
	case unit.Level(c.Rate) != d.level:
		return first(r, refuseValue(cause.QuoteMoved, "", unit.Level(c.Rate), d.level))
	case c.Quantity > open:
		return first(r, refuseValue(cause.AboveOpen, "", c.Quantity, open))
	}
	return first(r, v.checkAmount(f, b, d.level, c.Quantity))
}

// checkDeal holds for any trade that is made outside a walk, at the moment it is made.
func (v *Venue) checkDeal(d *deal) refusal {
	b := d.book
	return first(v.checkTrading(b.market), v.checkCutOff(b), v.checkPair(b, d.bid.firm, d.offer.firm, d.quantity), v.checkCash(b, d.level, d.quantity))
}

// shrinkLinked leaves a linked quote the same share of itself as was left of the one taken, in whole lots.
func (v *Venue) shrinkLinked(q *quote, left, before unit.Nominal) {
	ref := v.refOf(q)
	b := v.bookOf(ref)
	_, level, open, _ := v.pool.Terms(ref)
	share := new(big.Int).Mul(big.NewInt(int64(open)), big.NewInt(int64(left)))
	open = unit.Nominal(share.Quo(share, big.NewInt(int64(before))).Int64())
	if open -= open % b.rules.Lot; open < b.rules.Minimum {
		v.cancelOrder(ref, message.EndLinked, message.Author{})
		return
	}
	v.pool.Amend(ref, level, open, book.AllowSelfMatch)
	b.changed = v.seq
	v.announceAmendment(b, party{v.firms[q.firm-1], q.id, q.number}, level, open, message.Author{})
}
