package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// Amend changes a resting order or quote. It needs no check of hours or standing:
// whatever stops a firm from trading leaves it no order to amend.
func (p *Part) Amend(f *members.Firm, m *message.Amend) refuse.Refusal {
	c := flat.OfAmend(m)
	return p.AmendFlat(f, &c)
}

// AmendFlat is Amend for a flat command.
func (p *Part) AmendFlat(f *members.Firm, c *flat.Command) refuse.Refusal {
	ref := p.find(f.ID, c.ID)
	if ref == 0 {
		return refuse.Number(cause.UnknownOrder, c.ID)
	}
	b := p.bookOf(ref)
	p.ref.Cite(b.Market)
	side, was, wasOpen, filled := p.pool.Terms(ref)
	level, open := was, wasOpen
	if c.Has(flat.Quantity) {
		open = c.Quantity - filled
	}
	if c.Has(flat.Rate | flat.Price) {
		level = c.Level
	}

	if b.hasQuotes() {
		if r := p.members.CheckSoftware(b.Market); r.Refused() {
			return r
		}
	}
	if r := reference.CheckQuotedBy(c.Has(flat.Rate), c.Has(flat.Price), b.ByRate); r.Refused() {
		return r
	}
	if r := b.Sizes.Check("the open quantity", open); r.Refused() && (!b.hasQuotes() || p.ref.CheckSize(&b.Book, b.Sizes, "", open).Refused()) {
		return r
	}
	if level != was || open > wasOpen { // limits that have tightened since must not stop an order from shrinking
		if r := p.checkAmount(f, b, level, open, filled); r.Refused() {
			return r
		}
	}

	number := message.OrderNumber(p.pool.Number(ref))
	effects, ok := p.edit(b).Amend(ref, level, open, book.SelfMatch(f.Profile.SelfMatch))
	if !ok {
		return refuse.Number(cause.Crossed, level)
	}

	p.members.UsageIn(f, b.Market).Amend(open)
	p.k.Answer(f.ID, flat.Amended(p.k.Room(), &f.Encoded, p.members.EncodedAuthor(c), c.ID, number, b.ByRate, level, open))
	if len(effects) != 0 {
		p.record(b, trades.Party{Firm: f, ID: c.ID, Order: number}, message.Side(side), level, effects)
	}
	p.members.WatchRatios(f, b.Market)
	return refuse.None
}
