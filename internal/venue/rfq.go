package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// rfq is a request for quote or an indication of interest.
type rfq struct {
	number  message.RFQNumber
	from    FirmID
	to      []FirmID
	legs    []leg
	via     message.Via
	expires unit.Time
	offers  []message.OrderNumber // that are live
}

func (v *Venue) requestQuotes(f *firm, c *message.RFQ) refusal {
	q := &rfq{number: v.lastRFQ + 1, from: f.id, via: message.ViaRFQ, expires: v.expiry(c.ExpiresIn)}
	if c.Indication {
		q.via = message.ViaIndication
	}
	asked, r := v.firmsNamed(c.To)
	for _, named := range append([]message.Leg{c.Leg}, c.Package...) {
		l, bad := v.checkLeg(f, &named, message.CanRFQ)
		if q.legs, r = append(q.legs, l), first(r, bad); named.Market != c.Market {
			r = first(r, refuse(cause.PackageShape))
		}
	}
	if refused(r) {
		return r
	}
	if r := first(v.checkRFQShape(f, q, c), v.addressRFQ(q, asked)); refused(r) {
		return r
	}
	v.lastRFQ++
	v.keepRFQ(q)
	v.emit(toFirm(f), &message.RFQSent{Enquiry: v.enquiry(q, f), To: c.To, Author: v.authorOf(c.Author)})
	var from message.Participant
	if v.marketOfLegs(q.legs).discloses() {
		from = f.name
	}
	for _, id := range q.to {
		v.emit(Audience{First: id}, &message.RFQReceived{Enquiry: v.enquiry(q, v.firms[id-1]), From: from})
	}
	return done
}

func (v *Venue) checkRFQShape(f *firm, q *rfq, c *message.RFQ) refusal {
	switch m := v.marketOfLegs(q.legs); {
	case len(q.legs) > 1 && !m.offers(message.CanPackage):
		return m.checkOffers(message.CanPackage)
	case (len(c.To) == 0 || c.Indication) && !m.offers(message.CanRFQToAll):
		return m.checkOffers(message.CanRFQToAll)
	case f.rfqs == maxRFQsOfFirm:
		return tooMany("live requests for one participant", maxRFQsOfFirm)
	}
	return done
}

// addressRFQ sends a request to the firms asked, each of which must be able to
// answer, or to every firm that can.
func (v *Venue) addressRFQ(q *rfq, asked []*firm) refusal {
	named := len(asked) != 0
	if !named {
		asked = v.firms
	}
	for _, other := range asked {
		r := v.checkReachable(q.legs, v.firms[q.from-1], other, message.CanAddress)
		if !refused(r) {
			q.to = append(q.to, other.id)
		} else if named {
			return r
		}
	}
	slices.Sort(q.to)
	q.to = slices.Compact(q.to)
	return done
}

func (v *Venue) keepRFQ(q *rfq) {
	v.rfqs[q.number] = q
	v.firms[q.from-1].rfqs++
	v.setTimer(q.expires, rfqExpires, uint64(q.number))
}

func (v *Venue) enquiry(q *rfq, f *firm) message.Enquiry {
	e := message.Enquiry{
		Participant: f.name, RFQ: q.number, Indication: q.via == message.ViaIndication, Expires: v.shownExpiry(v.marketOfLegs(q.legs), q.expires),
	}
	e.Leg, e.Package = v.namedLegs(q.legs, f.id != q.from)
	return e
}

func (v *Venue) cancelRFQ(f *firm, c *message.CancelRFQ) refusal {
	q := v.rfqs[c.RFQ]
	if q == nil || q.from != f.id {
		return refuseNumber(cause.UnknownRFQ, c.RFQ)
	}
	v.endRFQ(q, message.EndRequested)
	return done
}

func (v *Venue) endRFQs(reason message.Ending, chosen func(*rfq) bool) {
	for _, q := range v.rfqs.inOrder(chosen) {
		v.endRFQ(q, reason)
	}
}

// endRFQ tells the firms asked nothing of why, so that none learns of another's quote.
func (v *Venue) endRFQ(q *rfq, reason message.Ending) {
	for _, number := range slices.Clone(q.offers) {
		v.endOffer(v.offers.ledger[number], message.EndRFQEnded)
	}
	delete(v.rfqs, q.number)
	from := v.firms[q.from-1]
	from.rfqs--
	v.emit(toFirm(from), &message.RFQEnded{Participant: from.name, RFQ: q.number, Reason: reason})
	for _, id := range q.to {
		v.emit(Audience{First: id}, &message.RFQEnded{Participant: v.firms[id-1].name, RFQ: q.number})
	}
}

func (v *Venue) quoteRFQ(f *firm, c *message.QuoteRFQ) refusal {
	q := v.rfqs[c.RFQ]
	if q == nil || !slices.Contains(q.to, f.id) {
		return refuseNumber(cause.UnknownRFQ, c.RFQ)
	}
	var replaced *offer
	for _, number := range q.offers {
		if o := v.offers.ledger[number]; o.maker == f.id || o.first == f.id {
			replaced = o
		}
	}
	return v.respond(f, &c.Response, &offer{via: q.via, rfq: q.number, first: q.from, legs: q.legs}, replaced)
}
