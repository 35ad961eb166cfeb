// Package negotiation owns requests for quote and binding offers. Every kind of
// negotiation under either rulebook ends in an offer, and an offer that is accepted
// goes on to package trades.
//
// Always true:
//
//   - An offer never changes: a new price is a new offer, so its number says what is accepted.
//   - The firms of a live offer or request may still trade. What stops one also ends it.
//   - A request lists just its live offers, and they end with it.
//   - An offer has claimed its maker's id from package orders.
package negotiation

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// Bounds on what one firm has live.
const (
	maxOffersOfFirm = 10_000
	maxRFQsOfFirm   = 1_000
)

// Part is a venue's requests and offers.
type Part struct {
	k       *kernel.Kernel
	ref     *reference.Part
	members *members.Part
	trades  *trades.Part
	orders  *orders.Part

	lastRFQ message.RFQNumber
	offers  kernel.Ledger[message.OrderNumber, Offer]
	rfqs    kernel.Ledger[message.RFQNumber, RFQ]
	asking  map[kernel.FirmID]int // how many live requests each firm has
}

// Stored is what a snapshot has of the part.
type Stored struct {
	LastRFQ message.RFQNumber
	Offers  []*Offer
	RFQs    []*RFQ
}

// New returns the part as it was stored.
func New(k *kernel.Kernel, ref *reference.Part, members *members.Part, trades *trades.Part, orders *orders.Part, stored Stored) *Part {
	p := &Part{
		k: k, ref: ref, members: members, trades: trades, orders: orders, lastRFQ: stored.LastRFQ,
		offers: kernel.Ledger[message.OrderNumber, Offer]{}, rfqs: kernel.Ledger[message.RFQNumber, RFQ]{}, asking: map[kernel.FirmID]int{},
	}
	for _, o := range stored.Offers {
		p.keepOffer(o)
	}
	for _, q := range stored.RFQs {
		p.keepRFQ(q)
	}
	return p
}

// Stored returns what New needs.
func (p *Part) Stored() Stored { return Stored{p.lastRFQ, p.offers.All(), p.rfqs.All()} }

// LastRFQ returns the number of the latest request.
func (p *Part) LastRFQ() message.RFQNumber { return p.lastRFQ }

// Check audits what is always true of the part.
func (p *Part) Check(a *kernel.Audit) {
	offering, asking := map[kernel.FirmID]int{}, map[kernel.FirmID]int{}
	for _, o := range p.offers.All() {
		offering[o.maker]++
		q, number := p.rfqs[o.rfq], uint64(o.number)
		a.That(p.orders.Claimant(o.maker, o.id) == o.number, "offer %d is found by its id", number)
		a.That(o.rfq == 0 || q != nil && slices.Contains(q.offers, o.number), "offer %d is listed by its request", number)
		a.That(!p.hasBarredFirm(o), "the firms of offer %d may trade", number)
	}
	for _, q := range p.rfqs.All() {
		asking[q.from]++
		a.That(!slices.ContainsFunc(q.offers, func(n message.OrderNumber) bool { return p.offers[n] == nil }), "request %d lists only live offers", uint64(q.number))
		a.That(!p.hasBarredSender(q), "the sender of request %d may trade", uint64(q.number))
	}
	for _, f := range p.members.Firms {
		a.That(offering[f.ID] == p.orders.Claims(f.ID) && asking[f.ID] == p.asking[f.ID], "the offers and requests of firm %d are counted", uint64(f.ID))
	}
}
