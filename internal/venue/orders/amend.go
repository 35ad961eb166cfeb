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
	"github.com/tenor/tenor/unit"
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
	side, level, open, filled := p.pool.Terms(ref)
	if c.Has(flat.Quantity) {
		open = c.Quantity - filled
	}
	if c.Has(flat.Rate | flat.Price) {
		level = c.Level
	}
	if b.hasQuotes() || c.Has(b.wrongLevel()) || !b.Sizes.Fit(open) || !p.trades.Clears(&b.clearance, f, b.Market, level, open+filled) {
		if r := p.checkAmendment(f, ref, c, level, open); r.Refused() {
			return r
		}
	}

	number := message.OrderNumber(p.pool.Number(ref))
	effects, ok := p.edit(b).Amend(ref, level, open, book.SelfMatch(f.Profile.SelfMatch))
	if !ok {
		p.ref.Cite(b.Market)
		return refuse.Number(cause.Crossed, level)
	}

	f.UsageOn(b.Market, b.Market.Today(p.k.Now)).Amend(open)
	p.k.Answer(f.ID, flat.Amended(p.k.Room(), &f.Encoded, p.members.EncodedAuthor(c), c.ID, number, b.ByRate, level, open))
	if len(effects) != 0 {
		p.record(b, trades.Party{Firm: f, ID: c.ID, Order: number}, message.Side(side), level, effects)
	}
	p.members.WatchRatios(f, b.Market)
	return refuse.None
}

// wrongLevel is the field that CheckQuoted refuses.
func (b *Book) wrongLevel() flat.Fields {
	if b.ByRate {
		return flat.Price
	}
	return flat.Rate
}

// checkAmendment is for the level and the open quantity that an order would have.
func (p *Part) checkAmendment(f *members.Firm, ref book.Ref, c *flat.Command, level unit.Level, open unit.Nominal) refuse.Refusal {
	b := p.bookOf(ref)
	p.ref.Cite(b.Market)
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
	_, was, wasOpen, filled := p.pool.Terms(ref)
	if level == was && open <= wasOpen { // limits that have tightened since must not stop an order from shrinking
		return refuse.None
	}
	return p.checkAmount(f, b, level, open, filled)
}
