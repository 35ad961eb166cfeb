package negotiation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Offer is a binding offer to one firm, or a broker's to two.
//
//wire:shared
type Offer struct {
	number  message.OrderNumber
	id      message.ID
	maker   kernel.FirmID
	owner   book.Owner
	via     message.Via
	rfq     message.RFQNumber
	legs    []leg         // with the maker's sides, or for a broker the buyer's
	first   kernel.FirmID // who it is made to; of a broker's, the buyer
	second  kernel.FirmID // a broker's seller
	taken   kernel.FirmID // the one of a broker's two that has accepted
	expires unit.Time

	clientID message.Note `wire:"added=2"`
}

// functionOf is what one of an offer's firms needs for its part in it.
func (o *Offer) functionOf(id kernel.FirmID) message.Function {
	if id == o.maker {
		return members.FunctionOf(o.via)
	}
	return members.ToAccept
}

func (o *Offer) receivers() []kernel.FirmID {
	if o.second != 0 {
		return []kernel.FirmID{o.first, o.second}
	}
	return []kernel.FirmID{o.first}
}

func (p *Part) keepOffer(o *Offer) {
	p.offers[o.number] = o
	p.orders.Claim(o.maker, o.id, o.number)
	p.k.SetTimer(o.expires, kernel.OfferExpires, uint64(o.number))
}

// MakeOffer makes an addressed or a pre-arranged offer.
func (p *Part) MakeOffer(f *members.Firm, c *message.MakeOffer) refuse.Refusal {
	o := &Offer{id: c.ID, maker: f.ID, via: message.ViaAddressed, expires: p.expiry(c.ExpiresIn)}
	if c.PreArranged {
		o.via = message.ViaPreArranged
	}
	to, r := p.members.FindFirm(c.To)
	l, bad := p.checkLeg(f, &c.Leg, members.FunctionOf(o.via))
	if r = refuse.First(r, bad, p.checkNewOffer(f, c.ID)); r.Refused() {
		return r
	}
	o.legs, o.first = []leg{l}, to.ID
	if r := p.checkReachable(o.legs, f, to, members.ToAccept); r.Refused() {
		return r
	}
	p.enter(o, c.Author, to.Name)
	return refuse.None
}

func (p *Part) checkNewOffer(f *members.Firm, id message.ID) refuse.Refusal {
	if p.orders.Claims(f.ID) == maxOffersOfFirm {
		return refuse.TooMany("live offers for one participant", maxOffersOfFirm)
	}
	return p.orders.CheckNewID(f, id)
}

// Counter rejects an offer and makes another in return.
func (p *Part) Counter(f *members.Firm, c *message.Counter) refuse.Refusal {
	o, r := p.offerTo(f, c.Order)
	if r.Refused() {
		return r
	}
	if o.via == message.ViaBroker {
		return refuse.Name(cause.NoFunction, "a counter to a broker's offer")
	}
	return p.respond(f, &c.Response, &Offer{via: o.via, rfq: o.rfq, first: o.maker, legs: o.legs}, o)
}

// respond completes an offer that comes with the other firm's legs, and puts it in another's place.
func (p *Part) respond(f *members.Firm, c *message.Response, o *Offer, replaced *Offer) refuse.Refusal {
	m, rates := p.marketOf(o.legs), append([]unit.Rate{c.Rate}, c.PackageRates...)
	p.ref.Cite(m)
	r := p.members.CheckMayTrade(f, m, members.FunctionOf(o.via))
	if len(rates) != len(o.legs) || len(rates) > 1 && c.Quantity.Set {
		r = r.Or(refuse.For(cause.PackageShape))
	}
	replacesOwn := replaced != nil && replaced.maker == f.ID
	if !replacesOwn || replaced.id != c.ID { // an offer may take over the id of the one it replaces
		r = r.Or(p.checkNewOffer(f, c.ID))
	}
	if r.Refused() {
		return r
	}
	o.id, o.maker, o.expires, o.legs = c.ID, f.ID, p.expiry(c.ExpiresIn), slices.Clone(o.legs)
	for i := range o.legs {
		l := &o.legs[i]
		l.side, l.level, l.quantity = trades.Opposite(l.side), message.Some(unit.Level(rates[i])), c.Quantity.Or(l.quantity)
		r = r.Or(p.checkResponse(f, l))
	}
	if !r.Refused() {
		r = p.checkPackage(f, o.legs)
	}
	if r = r.Or(p.checkCouple(o.legs, f, p.members.Firm(o.first))); r.Refused() {
		return r
	}
	if replacesOwn { // with the entry below, a new price counts as an amendment does
		usage := p.members.UsageIn(f, m)
		usage.Amendments++
		usage.Cancel()
	}
	if replaced != nil {
		p.endOffer(replaced, message.EndReplaced)
	}
	p.enter(o, c.Author, "")
	return refuse.None
}

func (p *Part) checkResponse(f *members.Firm, l *leg) refuse.Refusal {
	b := p.ref.BookAt(&l.key)
	if r := b.CheckDates(); r.Refused() {
		return r
	}
	return refuse.First(b.CheckPoolSide(f.ID, l.side), p.ref.CheckSize(&b, b.NegotiatedSizes(p.k.Now), "quantity", l.quantity), b.CheckLevel(l.level.Value),
		p.trades.CheckEntry(f, &b, l.level.Value, l.quantity, 0), p.checkAtHome(f, &b, l))
}

// BrokerOffer enters a trade for two firms, which is made once both accept it.
func (p *Part) BrokerOffer(f *members.Firm, c *message.BrokerOffer) refuse.Refusal {
	firms, r := p.members.FindFirms([]message.Participant{c.Buyer, c.Seller})
	l, bad := p.checkLeg(f, &message.Leg{Book: c.Book, Side: message.Bid, Quoted: message.AtRate(c.Rate), Quantity: c.Quantity}, message.CanBroker)
	if r = refuse.First(r, bad, p.checkNewOffer(f, c.ID)); r.Refused() {
		return r
	}
	buyer, seller := firms[0], firms[1]
	o := &Offer{id: c.ID, maker: f.ID, via: message.ViaBroker, legs: []leg{l}, first: buyer.ID, second: seller.ID}
	if p.isBarred(buyer.ID, o.legs, members.ToAccept) {
		return refuse.Name(cause.CounterpartyUnavailable, buyer.Name)
	}
	if r := p.checkReachable(o.legs, buyer, seller, members.ToAccept); r.Refused() {
		return r
	}
	p.enter(o, c.Author, "")
	p.acceptAutomatically(o)
	return refuse.None
}

// enter numbers and announces an offer. chosen is the other firm, if its maker named that.
func (p *Part) enter(o *Offer, author message.Author, chosen message.Participant) {
	o.number, o.owner = p.orders.NewNumber(), p.members.Owner()
	o.clientID = message.Note(strings.Clone(string(author.ClientOrderID)))
	p.orders.FreeID(o.maker, o.id)
	p.keepOffer(o)
	if q := p.rfqs[o.rfq]; q != nil {
		q.offers = append(q.offers, o.number)
	}
	m, maker := p.marketOf(o.legs), p.members.Firm(o.maker)
	for _, l := range o.legs {
		p.members.UsageIn(maker, m).Enter(l.quantity)
	}
	made := message.OfferMade{ID: o.id, Proposition: p.CopyOfOffer(o, o.maker).Proposition, Author: p.members.AuthorOf(author)}
	made.Counterparty = cmp.Or(chosen, made.Counterparty)
	p.k.Emit(kernel.ToFirm(o.maker), &made)
	for _, id := range o.receivers() {
		p.k.Emit(kernel.ToFirm(id), new(p.CopyOfOffer(o, id).OfferReceived))
	}
	p.members.WatchRatios(maker, m)
}
