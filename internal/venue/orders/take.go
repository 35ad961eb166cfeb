package orders

import (
	"math/big"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Take trades with all or part of a quote.
func (p *Part) Take(f *members.Firm, c *message.Take) refuse.Refusal {
	q := p.restingQuote(c.Order)
	if q == nil {
		return p.refuseTake(f, c.Order)
	}
	ref := p.refOf(q)
	b, o := p.bookOf(ref), p.pool.Order(ref)
	d := trades.DealOf(&b.Book, message.Side(o.Side), p.makerOf(q), trades.Party{Firm: f}, o.Limit, c.Quantity)
	d.Aggressor, d.Via = trades.Opposite(message.Side(o.Side)), viaOf(q.toAll)
	if r := p.checkTake(f, c, &d, o.Open); r.Refused() {
		return r
	}
	p.members.AnnounceTake(f, c.Order, c.Author)
	p.members.CountTake(f, b.Market, c.Quantity)
	linked, left := slices.Clone(p.linked[q.linkGroup()]), o.Open-c.Quantity
	if left == 0 {
		p.takeOut(b, ref)
	} else {
		p.edit(b).Take(ref, c.Quantity)
	}
	p.trades.Match(&d)
	if left != 0 && p.isTooSmall(b, left) {
		p.cancel(ref, message.EndBelowMinimum)
	}
	if q.cancels {
		left = 0
	}
	for _, number := range linked {
		if number != c.Order {
			p.shrinkLinked(p.quotes[number], left, o.Open)
		}
	}
	return refuse.None
}

func (p *Part) makerOf(q *Quote) trades.Party {
	return trades.Party{Firm: p.members.Firm(q.firm), ID: q.id, Order: q.number}
}

// refuseTake tells a firm that is in no market with quotes that its rulebook has no take.
func (p *Part) refuseTake(f *members.Firm, number message.OrderNumber) refuse.Refusal {
	hasQuotes := func(s *members.Seat) bool {
		m := p.ref.Market(s.Market)
		return m.Offers(message.CanQuote) || m.Offers(message.CanOfferToAll)
	}
	if number != 0 && number <= p.last && len(f.Seats) != 0 && !slices.ContainsFunc(f.Seats, hasQuotes) {
		return refuse.Name(cause.NoFunction, "take")
	}
	return refuse.Number(cause.UnknownQuote, number)
}

func (p *Part) checkTake(f *members.Firm, c *message.Take, d *trades.Deal, open unit.Nominal) refuse.Refusal {
	b, m := d.Book, d.Book.Market
	p.ref.Cite(m)
	if r := f.CheckSeated(m); r.Refused() {
		return r
	}
	r := refuse.First(p.members.CheckMayTrade(f, m, members.ToAccept), p.trades.CheckDeal(d), p.ref.CheckSize(b, b.Sizes, "quantity", c.Quantity))
	switch {
	case d.Via == message.ViaQuote && f.Profile.Domicile == message.UnitedStates:
		return r.Or(refuse.For(cause.NoQuoteBookInUS))
	case unit.Level(c.Rate) != d.Level:
		return r.Or(refuse.Value(cause.QuoteMoved, "", unit.Level(c.Rate), d.Level))
	case c.Quantity > open:
		return r.Or(refuse.Value(cause.AboveOpen, "", c.Quantity, open))
	}
	if r = r.Or(p.trades.CheckEntry(f, b, d.Level, c.Quantity, 0)); r.Refused() {
		return r
	}
	return p.trades.CheckOtherParties(f, *d)
}

func (p *Part) isTooSmall(b *Book, open unit.Nominal) bool {
	return p.ref.CheckSize(&b.Book, b.Sizes, "", open).Cause() == cause.BelowMinimum
}

// shrinkLinked leaves a linked quote the same share of itself as was left of the one
// taken, rounded down to whole lots.
func (p *Part) shrinkLinked(q *Quote, left, before unit.Nominal) {
	ref := p.refOf(q)
	b := p.bookOf(ref)
	_, level, open, _ := p.pool.Terms(ref)
	share := new(big.Int).Mul(big.NewInt(int64(open)), big.NewInt(int64(left)))
	open = unit.Nominal(share.Quo(share, big.NewInt(int64(before))).Int64())
	open -= open % b.Sizes.Lot
	if p.isTooSmall(b, open) {
		p.cancel(ref, message.EndLinked)
		return
	}
	p.edit(b).Amend(ref, level, open, book.AllowSelfMatch)
	p.k.Answer(q.firm, flat.Amended(p.k.Room(), &p.members.Firm(q.firm).Encoded, &nobody, q.id, q.number, b.ByRate, level, open))
}
