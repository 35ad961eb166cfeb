package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// leg is one trade under negotiation.
type leg struct {
	key      bookKey
	side     message.Side
	level    message.Optional[unit.Level] // a request need not have one
	quantity unit.Nominal
}

func (v *Venue) marketOfLegs(legs []leg) *market { return v.markets[legs[0].key.market-1] }

// checkLeg holds a leg to the market's rules and the firm's limits.
func (v *Venue) checkLeg(f *firm, named *message.Leg, function message.Function) (leg, refusal) {
	in, r := v.locate(&named.Book)
	if refused(r) {
		return leg{}, r
	}
	m := in.market
	r = first(v.checkMayEnter(f, in, &named.Book, function), in.checkPoolSide(f, named.Side), m.checkOffers(function),
		in.checkShape(&named.Book, m.terms.NegotiatedContracts), checkOutright(&named.Book), checkQuoted(&named.Quoted, true),
		in.negotiatedSizes(v.now).check("quantity", named.Quantity))
	if refused(r) {
		return leg{}, r
	}
	var b *orderBook
	if named.IsSet() {
		b, r = v.checkLevel(f, in, &named.Book, named.Level(), named.Quantity)
	} else if b, r = v.bookFor(in, &named.Book); !refused(r) {
		r = v.checkCash(b, 0, named.Quantity)
	}
	if refused(r) {
		return leg{}, r
	}
	return leg{b.key, named.Side, message.Optional[unit.Level]{Value: named.Level(), Set: named.IsSet()}, named.Quantity}, done
}

func (in instrument) negotiatedSizes(now unit.Time) sizes {
	if in.market.terms.NegotiatedMinimum.Value {
		return in.sizes(now)
	}
	return sizes{1, 1}
}

// namedLegs is how events give legs: as they are, or from the other side.
func (v *Venue) namedLegs(legs []leg, otherSide bool) (message.Leg, []message.Leg) {
	named := make([]message.Leg, len(legs))
	for i, l := range legs {
		named[i] = message.Leg{Book: v.nameOf(&l.key), Side: l.side, Quantity: l.quantity}
		if named[i].Rate.Set, named[i].Rate.Value = l.level.Set, unit.Rate(l.level.Value); otherSide {
			named[i].Side = opposite(l.side)
		}
	}
	return named[0], named[1:]
}

// dealsOf puts a firm on the legs' own sides and another opposite. It checks the
// dates again, since a holiday may have been added.
func (v *Venue) dealsOf(legs []leg, mine, other party) ([]deal, refusal) {
	deals := make([]deal, len(legs))
	for i, l := range legs {
		b, r := v.bookAt(&l.key)
		if refused(r) {
			return nil, r
		}
		deals[i] = dealOf(b, l.side, mine, other, l.level.Value, l.quantity)
	}
	return deals, done
}

// checkCouple says whether two firms could trade all of some legs with each other.
func (v *Venue) checkCouple(legs []leg, mine, other *firm) refusal {
	deals, r := v.dealsOf(legs, party{firm: mine}, party{firm: other})
	var total unit.Nominal
	for _, d := range deals {
		r, total = first(r, v.checkPair(d.book, d.bid.firm, d.offer.firm, d.quantity)), total+d.quantity
	}
	return first(r, v.marketOfLegs(legs).checkCredit(mine.id, other.id, total))
}

// checkReachable is checkCouple for a firm that is about to be asked. It does not
// say why that firm cannot trade, which is the firm's own business.
func (v *Venue) checkReachable(legs []leg, mine, other *firm, function message.Function) refusal {
	if refused(v.checkFirm(other, v.marketOfLegs(legs), function)) {
		return refuseOf(cause.CounterpartyUnavailable, other.name)
	}
	r := v.checkCouple(legs, mine, other)
	if r.why.cause == cause.NoCredit {
		return refuseValue(cause.NoCreditWith, other.name, r.sent, r.limit) // it may be one of several
	}
	return r
}

// expiry returns zero for what lasts until the close.
func (v *Venue) expiry(in message.Seconds) unit.Time {
	if in == 0 {
		return 0
	}
	return v.now.Add(in.Duration())
}

// shownExpiry is the earlier of an expiry and the close.
func (v *Venue) shownExpiry(m *market, expires unit.Time) unit.Time {
	closes := m.hoursAfter(v.now).closes
	if expires == 0 {
		return closes
	}
	return min(expires, closes)
}
