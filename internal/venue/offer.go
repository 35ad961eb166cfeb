package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// offer is a binding offer to one firm, or a broker's to two. Every kind of
// negotiation under either rulebook ends in one. It never changes: a new price
// is a new offer.
type offer struct {
	number  message.OrderNumber
	id      message.ID
	maker   FirmID
	owner   book.Owner
	via     message.Via
	rfq     message.RFQNumber
	legs    []leg  // with the maker's sides, or for a broker the buyer's
	first   FirmID // who it is made to; of a broker's, the buyer
	second  FirmID // a broker's seller
	taken   FirmID // the one of a broker's two that has accepted
	expires unit.Time
}

type offerTable struct {
	ledger[message.OrderNumber, offer]
	byID map[firmsID]*offer
}

func (v *Venue) keepOffer(o *offer) {
	v.offers.ledger[o.number], v.offers.byID[firmsID{o.maker, o.id}] = o, o
	v.firms[o.maker-1].offers++
	v.setTimer(o.expires, offerExpires, uint64(o.number))
}

func (v *Venue) makeOffer(f *firm, c *message.MakeOffer) refusal {
	o := &offer{id: c.ID, maker: f.id, via: message.ViaAddressed, expires: v.expiry(c.ExpiresIn)}
	if c.PreArranged {
		o.via = message.ViaPreArranged
	}
	to, r := v.firm(c.To)
	l, bad := v.checkLeg(f, &c.Leg, functionOf[o.via])
	if r = first(r, bad, v.checkNewOffer(f, c.ID)); refused(r) {
		return r
	}
	o.legs, o.first = []leg{l}, to.id
	if r := v.checkReachable(o.legs, f, to, toAccept); refused(r) {
		return r
	}
	v.enterOffer(o, c.Author, true)
	return done
}

func (v *Venue) checkNewOffer(f *firm, id message.ID) refusal {
	if f.offers == maxOffersOfFirm {
		return tooMany("live offers for one participant", maxOffersOfFirm)
	}
	return v.checkNewID(f, id)
}

func (v *Venue) counter(f *firm, c *message.Counter) refusal {
	o, r := v.offerTo(f, c.Order)
	if refused(r) {
		return r
	}
	if o.via == message.ViaBroker {
		return refuseOf(cause.NoFunction, "a counter to a broker's offer")
	}
	return v.respond(f, &c.Response, &offer{via: o.via, rfq: o.rfq, first: o.maker, legs: o.legs}, o)
}

// respond completes an offer that comes with the other firm's legs, and puts it in another's place.
func (v *Venue) respond(f *firm, c *message.Response, o *offer, replaced *offer) refusal {
	m, rates := v.marketOfLegs(o.legs), append([]unit.Rate{c.Rate}, c.PackageRates...)
	v.cites = m.terms.Text.Value
	r := v.checkMayTrade(f, m, functionOf[o.via])
	if len(rates) != len(o.legs) || len(rates) > 1 && c.Quantity.Set {
		r = first(r, refuse(cause.PackageShape))
	}
	if replaced == nil || replaced.maker != f.id || replaced.id != c.ID { // an offer may take over the id of the one it replaces
		r = first(r, v.checkNewOffer(f, c.ID))
	}
	if refused(r) {
		return r
	}
	o.id, o.maker, o.expires, o.legs = c.ID, f.id, v.expiry(c.ExpiresIn), slices.Clone(o.legs)
	for i := range o.legs {
		l := &o.legs[i]
		l.side, l.level, l.quantity = opposite(l.side), message.Some(unit.Level(rates[i])), c.Quantity.Or(l.quantity)
		r = first(r, v.checkResponse(f, l))
	}
	if r = first(r, v.checkCouple(o.legs, f, v.firms[o.first-1])); refused(r) {
		return r
	}
	if replaced != nil && replaced.maker == f.id {
		v.usageIn(f, m).Amendments++
		v.usageIn(f, m).Cancel() // with the entry below, a new price counts as an amendment does
	}
	if replaced != nil {
		v.endOffer(replaced, message.EndReplaced)
	}
	v.enterOffer(o, c.Author, false)
	return done
}

func (v *Venue) checkResponse(f *firm, l *leg) refusal {
	b, r := v.bookAt(&l.key)
	if refused(r) {
		return r
	}
	r = first(b.checkPoolSide(f, l.side), b.negotiatedSizes(v.now).check("quantity", l.quantity), b.market.checkTick(l.level.Value, true))
	return first(r, v.checkAmount(f, b, l.level.Value, l.quantity))
}

func (v *Venue) brokerOffer(f *firm, c *message.BrokerOffer) refusal {
	firms, r := v.firmsNamed([]message.Participant{c.Buyer, c.Seller})
	l, bad := v.checkLeg(f, &message.Leg{Book: c.Book, Side: message.Bid, Quoted: message.AtRate(c.Rate), Quantity: c.Quantity}, message.CanBroker)
	if r = first(r, bad, v.checkNewOffer(f, c.ID)); refused(r) {
		return r
	}
	buyer, seller := firms[0], firms[1]
	o := &offer{id: c.ID, maker: f.id, via: message.ViaBroker, legs: []leg{l}, first: buyer.id, second: seller.id}
	if refused(v.checkFirm(buyer, v.marketOfLegs(o.legs), toAccept)) {
		return refuseOf(cause.CounterpartyUnavailable, buyer.name)
	}
	if r := v.checkReachable(o.legs, buyer, seller, toAccept); refused(r) {
		return r
	}
	v.enterOffer(o, c.Author, false)
	// Acceptance is automatic only where the firm could have given it itself.
	for _, each := range firms {
		if each.profile.AutoAccept {
			v.accept(each, o)
		}
	}
	return done
}

// enterOffer numbers and announces an offer. chosen says that its maker named the other firm.
func (v *Venue) enterOffer(o *offer, author message.Author, chosen bool) {
	v.lastOrder++
	o.number, o.owner = v.lastOrder, v.owner()
	v.keepOffer(o)
	if q := v.rfqs[o.rfq]; q != nil {
		q.offers = append(q.offers, o.number)
	}
	m, maker := v.marketOfLegs(o.legs), v.firms[o.maker-1]
	for _, l := range o.legs {
		v.usageIn(maker, m).Enter(l.quantity)
	}
	made := message.OfferMade{ID: o.id, Proposition: v.proposition(o, o.maker, o.first, false), Author: v.authorOf(author)}
	if chosen {
		made.Counterparty = v.firms[o.first-1].name
	}
	if o.via == message.ViaBroker {
		made.Counterparty = ""
		v.emit(toFirm(maker), &made)
		v.emit(Audience{First: o.first}, &message.OfferReceived{Proposition: v.proposition(o, o.first, o.second, false), Broker: maker.name})
		v.emit(Audience{First: o.second}, &message.OfferReceived{Proposition: v.proposition(o, o.second, o.first, true), Broker: maker.name})
		return
	}
	v.emit(toFirm(maker), &made)
	v.emit(Audience{First: o.first}, &message.OfferReceived{Proposition: v.proposition(o, o.first, o.maker, true)})
	v.watchRatios(maker, m)
}

func (v *Venue) proposition(o *offer, viewer, counterparty FirmID, otherSide bool) message.Proposition {
	m := v.marketOfLegs(o.legs)
	p := message.Proposition{Participant: v.firms[viewer-1].name, Order: o.number, Via: o.via, RFQ: o.rfq, Expires: v.shownExpiry(m, o.expires)}
	if q := v.rfqs[o.rfq]; q != nil {
		p.Expires = min(p.Expires, v.shownExpiry(m, q.expires)) // a quote ends with its request
	}
	if m.discloses() {
		p.Counterparty = v.firms[counterparty-1].name
	}
	p.Leg, p.Package = v.namedLegs(o.legs, otherSide)
	return p
}

func (v *Venue) endOffers(reason message.Ending, chosen func(*offer) bool) {
	for _, o := range v.offers.inOrder(chosen) {
		v.endOffer(o, reason)
	}
}

func (v *Venue) endOffer(o *offer, reason message.Ending) {
	delete(v.offers.ledger, o.number)
	delete(v.offers.byID, firmsID{o.maker, o.id})
	v.firms[o.maker-1].offers--
	if q := v.rfqs[o.rfq]; q != nil {
		q.offers = slices.DeleteFunc(q.offers, func(number message.OrderNumber) bool { return number == o.number })
	}
	v.emit(Audience{First: o.maker}, &message.OfferEnded{
		Participant: v.firms[o.maker-1].name, Order: o.number, ID: o.id, Reason: v.reasonFor(o.maker, o, reason),
	})
	for _, id := range []FirmID{o.first, o.second} {
		if id != 0 {
			v.emit(Audience{First: id}, &message.OfferEnded{Participant: v.firms[id-1].name, Order: o.number, Reason: v.reasonFor(id, o, reason)})
		}
	}
}

// reasonFor keeps a firm's standing, and the loss of its connection, from the others.
func (v *Venue) reasonFor(id FirmID, o *offer, reason message.Ending) message.Ending {
	ofStanding := reason == message.EndSuspended || reason == message.EndKillSwitch || reason == message.EndNotEntitled
	if ofStanding && !v.isBarred(id, o.legs, o.functionOf(id)) || reason == message.EndDisconnected && id != o.maker {
		return 0
	}
	return reason
}

// functionOf is what one of an offer's firms needs for its part in it.
func (o *offer) functionOf(id FirmID) message.Function {
	if id == o.maker {
		return functionOf[o.via]
	}
	return toAccept
}
