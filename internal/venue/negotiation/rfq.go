package negotiation

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// RFQ is a request for quote or an indication of interest.
//
//wire:shared
type RFQ struct {
	number  message.RFQNumber
	from    kernel.FirmID
	to      []kernel.FirmID
	legs    []leg
	via     message.Via
	expires unit.Time
	offers  []message.OrderNumber // that are live
}

// RequestQuotes asks chosen firms, or all, for a quote.
func (p *Part) RequestQuotes(f *members.Firm, c *message.RFQ) refuse.Refusal {
	q := &RFQ{number: p.lastRFQ + 1, from: f.ID, via: message.ViaRFQ, expires: p.expiry(c.ExpiresIn)}
	if c.Indication {
		q.via = message.ViaIndication
	}
	asked, r := p.members.FindFirms(c.To)
	for _, named := range append([]message.Leg{c.Leg}, c.Package...) {
		l, bad := p.checkLeg(f, &named, message.CanRFQ)
		q.legs, r = append(q.legs, l), r.Or(bad)
		if named.Market != c.Market {
			r = r.Or(refuse.For(cause.PackageShape))
		}
	}
	if r.Refused() {
		return r
	}
	if r := refuse.First(p.checkRFQShape(q, c), p.checkPackage(f, q.legs), p.address(q, asked)); r.Refused() {
		return r
	}
	p.lastRFQ++
	p.keepRFQ(q)
	p.k.Emit(kernel.ToFirm(f.ID), &message.RFQSent{Enquiry: p.CopyOfRFQ(q, f.ID).Enquiry, To: c.To, Author: p.members.AuthorOf(c.Author)})
	for _, id := range q.to {
		p.k.Emit(kernel.ToFirm(id), new(p.CopyOfRFQ(q, id).RFQReceived))
	}
	return refuse.None
}

func (p *Part) checkRFQShape(q *RFQ, c *message.RFQ) refuse.Refusal {
	switch m := p.marketOf(q.legs); {
	case len(q.legs) > 1 && !m.Offers(message.CanPackage):
		return m.CheckOffers(message.CanPackage)
	case (len(c.To) == 0 || c.Indication) && !m.Offers(message.CanRFQToAll):
		return m.CheckOffers(message.CanRFQToAll)
	case p.asking[q.from] == maxRFQsOfFirm:
		return refuse.TooMany("live requests for one participant", maxRFQsOfFirm)
	}
	return refuse.None
}

// address sends a request to the firms asked, each of which must be able to
// answer, or to every firm that can.
func (p *Part) address(q *RFQ, asked []*members.Firm) refuse.Refusal {
	named := len(asked) != 0
	if !named {
		asked = p.members.Firms
	}
	for _, other := range asked {
		r := p.checkReachable(q.legs, p.members.Firm(q.from), other, message.CanAddress)
		if !r.Refused() {
			q.to = append(q.to, other.ID)
		} else if named {
			return r
		}
	}
	slices.Sort(q.to)
	q.to = slices.Compact(q.to)
	return refuse.None
}

func (p *Part) keepRFQ(q *RFQ) {
	p.rfqs[q.number] = q
	p.asking[q.from]++
	p.k.SetTimer(q.expires, kernel.RFQExpires, uint64(q.number))
}

// CancelRFQ withdraws a firm's request.
func (p *Part) CancelRFQ(f *members.Firm, c *message.CancelRFQ) refuse.Refusal {
	q := p.rfqs[c.RFQ]
	if q == nil || q.from != f.ID {
		return refuse.Number(cause.UnknownRFQ, c.RFQ)
	}
	p.endRFQ(q, message.EndRequested)
	return refuse.None
}

// QuoteRFQ answers a request, in place of the last offer between the two firms on it.
func (p *Part) QuoteRFQ(f *members.Firm, c *message.QuoteRFQ) refuse.Refusal {
	q := p.rfqs[c.RFQ]
	if q == nil || !slices.Contains(q.to, f.ID) {
		return refuse.Number(cause.UnknownRFQ, c.RFQ)
	}
	var replaced *Offer
	for _, number := range q.offers {
		if o := p.offers[number]; o.maker == f.ID || o.first == f.ID {
			replaced = o
		}
	}
	return p.respond(f, &c.Response, &Offer{via: q.via, rfq: q.number, first: q.from, legs: q.legs}, replaced)
}

// NumberAfter has requests go on from an epoch, which is above them all.
func (p *Part) NumberAfter(epoch message.Epoch) { p.lastRFQ = message.RFQNumber(epoch) }
