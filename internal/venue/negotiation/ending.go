package negotiation

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// Withdraw ends a firm's offer, and reports whether it had one with that id.
func (p *Part) Withdraw(f *members.Firm, id message.ID) bool {
	o := p.offers[p.orders.Claimant(f.ID, id)]
	if o != nil {
		p.withdraw(f, o)
	}
	return o != nil
}

// WithdrawAll ends a firm's offers, and returns how many there were.
func (p *Part) WithdrawAll(f *members.Firm, scope *message.Scope) int {
	isCovered := func(l message.Leg) bool { return p.ref.Covers(scope, l.Book, l.Side) }
	offers := p.offers.InOrder(func(o *Offer) bool {
		if o.maker != f.ID {
			return false
		}
		first, rest := p.namedLegs(o.legs, false)
		return isCovered(first) || slices.ContainsFunc(rest, isCovered)
	})
	for _, o := range offers {
		p.withdraw(f, o)
	}
	return len(offers)
}

func (p *Part) withdraw(f *members.Firm, o *Offer) {
	p.endOffer(o, p.members.EndingAskedFor(f))
	p.members.CountCancellations(f, p.marketOf(o.legs), 1)
}

// Expire follows the timer of an offer or a request.
func (p *Part) Expire(due timer.Timer) {
	if o := p.offers[message.OrderNumber(due.Subject)]; o != nil && due.Kind == kernel.OfferExpires {
		p.endOffer(o, message.EndExpired)
	}
	if q := p.rfqs[message.RFQNumber(due.Subject)]; q != nil && due.Kind == kernel.RFQExpires {
		p.endRFQ(q, message.EndExpired)
	}
}

// EndInBooks ends the offers and requests that have a leg in some books.
func (p *Part) EndInBooks(reason message.Ending, chosen func(*reference.Key) bool) {
	inLegs := func(legs []leg) bool { return slices.ContainsFunc(legs, func(l leg) bool { return chosen(&l.key) }) }
	p.endOffers(reason, func(o *Offer) bool { return inLegs(o.legs) })
	p.endRFQs(reason, func(q *RFQ) bool { return inLegs(q.legs) })
}

// EndBarred ends the offers and requests that a firm may no longer have its part in.
func (p *Part) EndBarred(reason message.Ending) {
	p.endOffers(reason, p.hasBarredFirm)
	p.endRFQs(reason, p.hasBarredSender)
}

func (p *Part) hasBarredFirm(o *Offer) bool {
	return slices.ContainsFunc(o.Firms(), func(id kernel.FirmID) bool { return p.isBarred(id, o.legs, o.functionOf(id)) })
}

func (p *Part) hasBarredSender(q *RFQ) bool { return p.isBarred(q.from, q.legs, message.CanRFQ) }

// EndEnteredOn ends the offers that came on a link.
func (p *Part) EndEnteredOn(l *members.Link) {
	p.endOffers(message.EndDisconnected, func(o *Offer) bool { return o.owner == book.Owner(l.ID) })
}

func (p *Part) endOffers(reason message.Ending, chosen func(*Offer) bool) {
	for _, o := range p.offers.InOrder(chosen) {
		p.endOffer(o, reason)
	}
}

func (p *Part) endOffer(o *Offer, reason message.Ending) {
	p.k.Must(p.offers[o.number] == o, "an offer ends only once")
	delete(p.offers, o.number)
	p.orders.Unclaim(o.maker, o.id)
	if q := p.rfqs[o.rfq]; q != nil {
		q.offers = slices.DeleteFunc(q.offers, func(number message.OrderNumber) bool { return number == o.number })
	}
	for _, id := range o.Firms() {
		ended := &message.OfferEnded{Participant: p.members.Firm(id).Name, Order: o.number, Reason: p.reasonFor(id, o, reason)}
		if id == o.maker {
			ended.ID = o.id
		}
		p.k.Emit(kernel.ToFirm(id), ended)
	}
}

// reasonFor keeps a firm's standing, and the loss of its connection, from the others.
func (p *Part) reasonFor(id kernel.FirmID, o *Offer, reason message.Ending) message.Ending {
	ofStanding := reason == message.EndSuspended || reason == message.EndKillSwitch || reason == message.EndNotEntitled
	if ofStanding && !p.isBarred(id, o.legs, o.functionOf(id)) || reason == message.EndDisconnected && id != o.maker {
		return 0
	}
	return reason
}

func (p *Part) endRFQs(reason message.Ending, chosen func(*RFQ) bool) {
	for _, q := range p.rfqs.InOrder(chosen) {
		p.endRFQ(q, reason)
	}
}

// endRFQ tells the firms asked nothing of why, so that none learns of another's quote.
func (p *Part) endRFQ(q *RFQ, reason message.Ending) {
	for _, number := range slices.Clone(q.offers) {
		p.endOffer(p.offers[number], message.EndRFQEnded)
	}
	delete(p.rfqs, q.number)
	p.asking[q.from]--
	p.k.Emit(kernel.ToFirm(q.from), &message.RFQEnded{Participant: p.members.Firm(q.from).Name, RFQ: q.number, Reason: reason})
	for _, id := range q.to {
		p.k.Emit(kernel.ToFirm(id), &message.RFQEnded{Participant: p.members.Firm(id).Name, RFQ: q.number})
	}
}
