package negotiation

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// offerTo finds an offer for a firm that it was made to. To anyone else there is none.
func (p *Part) offerTo(f *members.Firm, number message.OrderNumber) (*Offer, refuse.Refusal) {
	o := p.offers[number]
	if o == nil || o.first != f.ID && o.second != f.ID {
		return nil, refuse.Number(cause.UnknownOffer, number)
	}
	p.ref.Cite(p.marketOf(o.legs))
	return o, refuse.None
}

// RejectOffer ends an offer that was made to the firm.
func (p *Part) RejectOffer(f *members.Firm, c *message.RejectOffer) refuse.Refusal {
	o, r := p.offerTo(f, c.Order)
	if !r.Refused() {
		p.endOffer(o, message.EndRejected)
	}
	return r
}

// AcceptOffer takes an offer whole.
func (p *Part) AcceptOffer(f *members.Firm, c *message.AcceptOffer) refuse.Refusal {
	o, r := p.offerTo(f, c.Order)
	if !r.Refused() {
		r = p.members.CheckSoftware(p.marketOf(o.legs))
	}
	if r.Refused() {
		return r
	}
	return p.accept(f, o, c)
}

// FollowOpening gives the automatic acceptances that pre-trading held back.
func (p *Part) FollowOpening(m *reference.Market) {
	if m.Phase == message.PhaseOpen && p.k.Has(rules.NothingWaitsInVain) {
		for _, o := range p.offers.InOrder(func(o *Offer) bool { return o.via == message.ViaBroker && p.marketOf(o.legs) == m }) {
			p.acceptAutomatically(o)
		}
	}
}

// acceptAutomatically does so only where the firm could have done it itself.
func (p *Part) acceptAutomatically(o *Offer) {
	for _, id := range o.receivers() {
		if f := p.members.Firm(id); f.Profile.AutoAccept && o.taken != id && p.offers[o.number] == o {
			p.accept(f, o, nil)
		}
	}
}

// accept needs no check of either firm's standing: whatever stops a firm from
// trading ends the offers to and from it. An automatic acceptance has no command.
func (p *Part) accept(f *members.Firm, o *Offer, c *message.AcceptOffer) refuse.Refusal {
	maker := p.members.Firm(o.maker)
	mine, other := trades.Party{Firm: maker, ID: o.id, Order: o.number}, trades.Party{Firm: f}
	if o.via == message.ViaBroker {
		mine, other = trades.Party{Firm: p.members.Firm(o.first)}, trades.Party{Firm: p.members.Firm(o.second)}
	}
	deals, r := p.dealsOf(o.legs, mine, other)
	for i := range deals {
		d := &deals[i]
		r = refuse.First(r, p.trades.CheckDeal(d), p.trades.CheckEntry(f, d.Book, d.Level, d.Quantity, 0), p.checkAtHome(f, d.Book, &o.legs[i]))
		d.Via = o.via
		switch o.via {
		case message.ViaBroker:
			d.Broker = maker.Name
		case message.ViaIndication:
			d.Aggressor = trades.Opposite(p.rfqs[o.rfq].legs[i].side) // whoever traded on the indication, whichever of them had the last word
		default:
			d.Aggressor = trades.Opposite(o.legs[i].side)
		}
	}
	if r = r.Or(p.checkCouple(o.legs, mine.Firm, other.Firm)); r.Refused() {
		return r
	}
	if r = p.trades.CheckPackage(f, deals); !r.Refused() {
		r = p.trades.CheckOtherParties(f, deals...)
	}
	if r.Refused() {
		return r
	}
	if c != nil {
		p.members.AnnounceTake(f, o.number, c.Author)
	}
	if o.via == message.ViaBroker && (o.taken == 0 || o.taken == f.ID) {
		o.taken = f.ID
		p.k.Emit(kernel.Audience{First: f.ID, Second: o.maker}, &message.OfferTaken{Participant: f.Name, Order: o.number})
		return refuse.None
	}
	for _, id := range o.receivers() {
		for _, l := range o.legs {
			p.members.CountTake(p.members.Firm(id), p.marketOf(o.legs), l.quantity)
		}
	}
	p.endOffer(o, message.EndAccepted)
	if len(deals) == 1 {
		p.trades.Match(&deals[0])
	} else {
		p.trades.MatchTogether(deals, message.Optional[unit.Rate]{})
	}
	if q := p.rfqs[o.rfq]; q != nil {
		p.endRFQ(q, message.EndAccepted)
	}
	return refuse.None
}
