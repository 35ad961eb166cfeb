package members

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// AnnounceTake says who took a quote or accepted an offer.
func (p *Part) AnnounceTake(f *Firm, taken message.OrderNumber, author message.Author) {
	if p.k.Has(rules.TakeIsAnOrder) {
		p.k.Emit(kernel.ToFirm(f.ID), &message.Taken{Participant: f.Name, Order: taken, Author: p.AuthorOf(author)})
	}
}

// CountTake counts a trade for which a firm had no order. It is one for MiFID II, and not for Eurex.
func (p *Part) CountTake(f *Firm, m *reference.Market, quantity unit.Nominal) {
	if p.k.Has(rules.TakeIsAnOrder) {
		takes := &f.SeatIn(m).takes
		takes.Set = true
		takes.Value.On(m.Today(p.k.Now)).Enter(quantity)
	}
}
