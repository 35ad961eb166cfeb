package negotiation

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// Each firm has its own copy of a request or an offer, with only what it may know.
// Events and queries both give these.

// The directions of a request or an offer, for one of its firms.
const Sent, received message.Label = "sent", "received"

// RFQCopy is one firm's copy of a live request.
type RFQCopy struct {
	Direction message.Label `json:"direction"`
	message.RFQReceived
	To []message.Participant `json:"to,omitempty"` // for its sender, in a market where those asked must be named
}

// RFQs returns the live requests in some markets, oldest first.
func (p *Part) RFQs(inMarket func(reference.MarketID) bool) []*RFQ {
	return p.rfqs.InOrder(func(q *RFQ) bool { return inMarket(q.legs[0].key.Market) })
}

// Number returns the venue's number for the request.
func (q *RFQ) Number() message.RFQNumber { return q.number }

// Firms returns its sender, and then those asked.
func (q *RFQ) Firms() []kernel.FirmID { return append([]kernel.FirmID{q.from}, q.to...) }

// CopyOfRFQ is for one of a request's Firms.
func (p *Part) CopyOfRFQ(q *RFQ, id kernel.FirmID) RFQCopy {
	m, c := p.marketOf(q.legs), RFQCopy{Direction: received}
	c.Enquiry = message.Enquiry{
		Participant: p.members.Firm(id).Name, RFQ: q.number, Indication: q.via == message.ViaIndication, Expires: p.shownExpiry(m, q.expires),
	}
	c.Leg, c.Package = p.namedLegs(q.legs, id != q.from)
	if id == q.from {
		c.Direction, c.To = Sent, p.namedIn(q)
	} else if m.Discloses() {
		c.From = p.members.Firm(q.from).Name
	}
	return c
}

// namedIn gives none where a request may have gone to all, since that would say which firms could answer.
func (p *Part) namedIn(q *RFQ) (names []message.Participant) {
	if p.marketOf(q.legs).Offers(message.CanRFQToAll) {
		return nil
	}
	for _, id := range q.to {
		names = append(names, p.members.Firm(id).Name)
	}
	return names
}

// OfferCopy is one firm's copy of a live offer. Only its maker's has the id.
type OfferCopy struct {
	Direction message.Label `json:"direction"`
	ID        message.ID    `json:"id,omitempty"`
	message.OfferReceived
	ClientID message.Note `json:"client_order_id,omitempty"`
	Owner    book.Owner   `json:"-"`
}

// Offers returns the live offers in some markets that have a chosen firm, oldest first.
func (p *Part) Offers(inMarket func(reference.MarketID) bool, chosen func(kernel.FirmID) bool) []*Offer {
	return p.offers.InOrder(func(o *Offer) bool { return inMarket(o.legs[0].key.Market) && slices.ContainsFunc(o.Firms(), chosen) })
}

// Number returns the venue's number for the offer.
func (o *Offer) Number() message.OrderNumber { return o.number }

// Firms returns its maker, and then those that it is made to.
func (o *Offer) Firms() []kernel.FirmID { return append([]kernel.FirmID{o.maker}, o.receivers()...) }

// CopyOfOffer is for one of an offer's Firms.
func (p *Part) CopyOfOffer(o *Offer, id kernel.FirmID) OfferCopy {
	c, brokered := OfferCopy{Direction: received}, o.via == message.ViaBroker
	switch {
	case id == o.maker:
		c.Direction, c.ID, c.Proposition = Sent, o.id, p.proposition(o, id, o.first, false)
		c.ClientID, c.Owner = o.clientID, o.owner
		if brokered {
			c.Counterparty = ""
		}
	case !brokered:
		c.Proposition = p.proposition(o, id, o.maker, true)
	case id == o.first:
		c.Proposition, c.Broker = p.proposition(o, id, o.second, false), p.members.Firm(o.maker).Name
	default:
		c.Proposition, c.Broker = p.proposition(o, id, o.first, true), p.members.Firm(o.maker).Name
	}
	return c
}

func (p *Part) proposition(o *Offer, viewer, counterparty kernel.FirmID, otherSide bool) message.Proposition {
	m := p.marketOf(o.legs)
	shown := message.Proposition{Participant: p.members.Firm(viewer).Name, Order: o.number, Via: o.via, RFQ: o.rfq, Expires: p.shownExpiry(m, o.expires)}
	if q := p.rfqs[o.rfq]; q != nil {
		shown.Expires = min(shown.Expires, p.shownExpiry(m, q.expires)) // a quote ends with its request
	}
	if m.Discloses() {
		shown.Counterparty = p.members.Firm(counterparty).Name
	}
	shown.Leg, shown.Package = p.namedLegs(o.legs, otherSide)
	return shown
}
