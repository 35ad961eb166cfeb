package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// party is one side of a match: a firm, and its order if it has one.
type party struct {
	firm  *firm
	id    message.ID
	order message.OrderNumber
}

// deal is a trade about to be made.
type deal struct {
	book       *orderBook
	bid, offer party
	level      unit.Level
	quantity   unit.Nominal
	aggressor  message.Side
	via        message.Via
	broker     message.Participant
	inSpread   bool
	cash       unit.Cash // fixes the start cash of a money-filled leg
}

// dealOf puts a firm on one side and its counterparty on the other.
func dealOf(b *orderBook, side message.Side, mine, other party, level unit.Level, quantity unit.Nominal) deal {
	if side == message.Offer {
		mine, other = other, mine
	}
	return deal{book: b, bid: mine, offer: other, level: level, quantity: quantity}
}

func opposite(side message.Side) message.Side { return message.Bid + message.Offer - side }

var endingOf = [...]message.Ending{
	book.Unfilled:     message.EndUnfilled,
	book.BelowMinimum: message.EndBelowMinimum,
	book.Crossed:      message.EndCrossed,
	book.SelfMatched:  message.EndSelfMatch,
}

// carryOut turns what a walk did into trades and events.
func (v *Venue) carryOut(b *orderBook, incoming party, side message.Side, effects []book.Effect) {
	b.changed = v.seq
	for i := range effects {
		e := &effects[i]
		other := party{v.firmOf(e.Firm), message.ID(e.ID), message.OrderNumber(e.Number)}
		if e.Outcome != book.Fill {
			cancelled := message.Cancelled{
				Participant: other.firm.name, ID: other.id, Order: other.order, Quantity: e.Quantity, Reason: endingOf[e.Outcome],
			}
			v.post(toFirm(other.firm), cancelled.Append(v.blank()))
			continue
		}
		d := dealOf(b, side, incoming, other, e.Level, e.Quantity)
		d.aggressor = side
		if b.key.spread != 0 {
			v.matchSpread(&d)
		} else {
			v.match(&d)
		}
	}
	v.watchRatios(incoming.firm, b.market)
}

func (v *Venue) match(d *deal) {
	t := v.newTrade(d)
	v.countTrade(d)
	v.announceMatch(t, d)
	v.confirmOrWait(t)
}

// matchTogether makes trades that stand or fall together.
func (v *Venue) matchTogether(deals []deal, spread message.Optional[unit.Rate]) {
	trades, numbers := make([]*trade, len(deals)), make([]message.TradeNumber, len(deals))
	for i := range deals {
		trades[i] = v.newTrade(&deals[i])
		numbers[i] = trades[i].number
	}
	for i, t := range trades {
		t.details().legs, t.more.spread = numbers, spread
		if i == 0 || !spread.Set { // a spread is one match
			v.countTrade(&deals[i])
		}
		v.announceMatch(t, &deals[i])
	}
	for _, t := range trades {
		v.confirmOrWait(t)
	}
}

func (v *Venue) countTrade(d *deal) {
	v.usageIn(d.bid.firm, d.book.market).Trade(d.quantity)
	v.usageIn(d.offer.firm, d.book.market).Trade(d.quantity)
}

func (v *Venue) newTrade(d *deal) *trade {
	b, m := d.book, d.book.market
	v.lastTrade++
	t := v.trades.add(v.lastTrade)
	*t = trade{
		number: v.lastTrade, key: b.key, buyer: d.bid.firm.id, seller: d.offer.firm.id, via: d.via,
		bid: orderName{d.bid.id, d.bid.order}, offer: orderName{d.offer.id, d.offer.order},
		level: d.level, quantity: d.quantity, delivery: b.delivery, matchedAt: v.now, ends: b.ends, leaves: b.leaves,
	}
	switch {
	case b.security != nil:
		if t.dirty = b.dirtyPrice(d.level); d.cash != 0 {
			t.collateral = []holding{{b.security.id, d.quantity, t.dirty, d.cash}}
		}
	case b.needsAllocation():
		t.allocateBy, t.inCash = m.allocationDeadline(b.delivery, v.now), d.cash != 0 || m.terms.GCInCash.Value
	}
	if unwind := m.unwindPeriod(d.via); unwind > 0 {
		t.unwindUntil = v.now.Add(unwind.Duration())
	}
	if d.via != message.ViaOrderBook {
		v.setClearingConditions(t, m, d.bid.firm, d.offer.firm)
	} else if m.offers(message.CanSpread) && !d.inSpread && b.key.spread == 0 {
		v.noteLastLevel(&b.key, d.level)
	}
	if b.key.extendDays != 0 {
		t.details().termDays = b.key.end - b.key.start
	}
	v.useCredit(t, m)
	v.indexTrade(t)
	return t
}

func (m *market) unwindPeriod(via message.Via) message.Seconds {
	switch {
	case !m.bilateral || !m.isRepo:
		return 0
	case via == message.ViaOrderBook:
		return m.terms.UnwindSeconds.Value
	}
	return m.terms.NegotiatedUnwindSeconds.Value
}

func (v *Venue) announceMatch(t *trade, d *deal) {
	m, e := v.marketOf(t), &v.out.match
	*e = message.Match{
		Trade: t.number, Parties: v.partiesOf(t), BidID: t.bid.id, OfferID: t.offer.id, Book: v.nameOf(&t.key),
		Quoted: quoted(t.level, m.isRepo || t.key.spread != 0), Quantity: t.quantity, Aggressor: d.aggressor,
		UnwindUntil: t.unwindUntil, AllocateBy: t.allocateBy, Via: t.via, Broker: d.broker,
	}
	e.Tenor = m.namedTenor(&t.key, v.now)
	if t.more != nil {
		e.SpreadLevel, e.Reverses = t.more.spread, t.more.reverses
		if len(t.more.legs) != 0 {
			e.Package = t.more.legs[0]
		}
	}
	v.emit(v.toParties(t, Sided|Tape), e)
	if t.more != nil {
		v.announceClearingConditions(t)
	}
}
