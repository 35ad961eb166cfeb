package negotiation

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// leg is one trade under negotiation.
type leg struct {
	key      reference.Key
	side     message.Side
	level    message.Optional[unit.Level] // a request need not have one
	quantity unit.Nominal
}

func (p *Part) marketOf(legs []leg) *reference.Market { return p.ref.Market(legs[0].key.Market) }

// checkLeg holds a leg to the market's rules and the firm's limits.
func (p *Part) checkLeg(f *members.Firm, named *message.Leg, function message.Function) (leg, refuse.Refusal) {
	b, r := p.ref.Resolve(&named.Book, reference.Negotiated)
	if r.Refused() {
		return leg{}, r
	}
	r = refuse.First(p.members.CheckMayEnter(f, &b.Instrument, &named.Book, function), b.CheckPoolSide(f.ID, named.Side), b.Market.CheckOffers(function),
		b.CheckShape(), reference.CheckOutright(&named.Book), reference.CheckQuoted(&named.Quoted, true),
		p.ref.CheckSize(&b, b.NegotiatedSizes(p.k.Now), "quantity", named.Quantity))
	if !r.Refused() {
		r = b.CheckLevel(named.Level()) // one that is absent is zero, which is on every tick
	}
	switch {
	case r.Refused():
	case named.IsSet():
		r = p.trades.CheckEntry(f, &b, named.Level(), named.Quantity, 0)
	default:
		r = p.trades.CheckRequest(f, &b, named.Quantity)
	}
	l := leg{b.Key, named.Side, message.Optional[unit.Level]{Value: named.Level(), Set: named.IsSet()}, named.Quantity}
	if !r.Refused() {
		r = p.checkAtHome(f, &b, &l)
	}
	return l, r
}

// checkAtHome holds a leg in a shared book to the controls of the market that has the book.
func (p *Part) checkAtHome(f *members.Firm, b *reference.Book, l *leg) refuse.Refusal {
	return p.trades.CheckAlsoIn(p.ref.Home(b.Instrument), f, b, l.level, l.quantity)
}

// namedLegs is how events give legs: as they are, or from the other side.
func (p *Part) namedLegs(legs []leg, otherSide bool) (message.Leg, []message.Leg) {
	named := make([]message.Leg, len(legs))
	for i, l := range legs {
		named[i] = message.Leg{Book: p.ref.NameOf(&l.key), Side: l.side, Quantity: l.quantity}
		named[i].Rate = message.Optional[unit.Rate]{Value: unit.Rate(l.level.Value), Set: l.level.Set}
		if otherSide {
			named[i].Side = trades.Opposite(l.side)
		}
	}
	return named[0], named[1:]
}

// dealsOf puts a firm on the legs' own sides and another opposite. It checks the
// dates again, since a holiday may have been added.
func (p *Part) dealsOf(legs []leg, mine, other trades.Party) ([]trades.Deal, refuse.Refusal) {
	deals := make([]trades.Deal, len(legs))
	for i, l := range legs {
		b := p.ref.BookAt(&l.key)
		if r := b.CheckDates(); r.Refused() {
			return nil, r
		}
		deals[i] = trades.DealOf(&b, l.side, mine, other, l.level.Value, l.quantity)
	}
	return deals, refuse.None
}

// checkPackage is for legs that have each passed.
func (p *Part) checkPackage(f *members.Firm, legs []leg) refuse.Refusal {
	if len(legs) == 1 {
		return refuse.None
	}
	deals, r := p.dealsOf(legs, trades.Party{}, trades.Party{})
	if r.Refused() {
		return r
	}
	return p.trades.CheckPackage(f, deals)
}

// checkCouple says whether two firms could trade all of some legs with each other.
func (p *Part) checkCouple(legs []leg, mine, other *members.Firm) refuse.Refusal {
	deals, r := p.dealsOf(legs, trades.Party{Firm: mine}, trades.Party{Firm: other})
	var total unit.Nominal
	for i := range deals {
		r, total = r.Or(p.trades.CheckPair(&deals[i])), total+deals[i].Quantity
	}
	return r.Or(p.members.CheckCredit(mine.ID, other.ID, p.marketOf(legs), total))
}

// checkReachable is checkCouple for a firm that is about to be asked. It does not
// say why that firm cannot trade, which is the firm's own business.
func (p *Part) checkReachable(legs []leg, mine, other *members.Firm, function message.Function) refuse.Refusal {
	if p.isBarred(other.ID, legs, function) {
		return refuse.Name(cause.CounterpartyUnavailable, other.Name)
	}
	r := p.checkCouple(legs, mine, other)
	if r.Cause() == cause.NoCredit {
		return refuse.Value(cause.NoCreditWith, other.Name, r.Event().Sent, 0) // it may be one of several
	}
	return r
}

func (p *Part) isBarred(id kernel.FirmID, legs []leg, function message.Function) bool {
	f := p.members.Firm(id)
	hasLeftHome := func(l leg) bool { return !f.IsIn(p.ref.Home(p.ref.InstrumentOf(&l.key))) }
	return slices.ContainsFunc(legs, hasLeftHome) || p.members.CheckFirm(f, p.marketOf(legs), function).Refused()
}

// expiry returns zero for what lasts until the close.
func (p *Part) expiry(in message.Seconds) unit.Time {
	if in == 0 {
		return 0
	}
	return p.k.Now.Add(in.Duration())
}

// shownExpiry is the earlier of an expiry and the close.
func (p *Part) shownExpiry(m *reference.Market, expires unit.Time) unit.Time {
	closes := m.CloseAfter(p.k.Now)
	return min(cmp.Or(expires, closes), closes)
}
