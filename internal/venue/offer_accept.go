package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// offerTo finds an offer for a firm that it was made to. To anyone else there is none.
func (v *Venue) offerTo(f *firm, number message.OrderNumber) (*offer, refusal) {
	o := v.offers.ledger[number]
	if o == nil || o.first != f.id && o.second != f.id {
		return nil, refuseNumber(cause.UnknownOffer, number)
	}
	v.cites = v.marketOfLegs(o.legs).terms.Text.Value
	return o, done
}

func (v *Venue) rejectOffer(f *firm, c *message.RejectOffer) refusal {
	o, r := v.offerTo(f, c.Order)
	if !refused(r) {
		v.endOffer(o, message.EndRejected)
	}
	return r
}

func (v *Venue) acceptOffer(f *firm, c *message.AcceptOffer) refusal {
	o, r := v.offerTo(f, c.Order)
	if !refused(r) {
		r = v.checkSoftware(v.marketOfLegs(o.legs))
	}
	if refused(r) {
		return r
	}
	return v.accept(f, o)
}

// accept needs no check of either firm's standing: whatever stops a firm from
// trading ends the offers to and from it.
func (v *Venue) accept(f *firm, o *offer) refusal {
	mine, other := party{v.firms[o.maker-1], o.id, o.number}, party{firm: f}
	if o.via == message.ViaBroker {
		mine, other = party{firm: v.firms[o.first-1]}, party{firm: v.firms[o.second-1]}
	}
	deals, r := v.dealsOf(o.legs, mine, other)
	for i := range deals {
		d := &deals[i]
		r = first(r, v.checkDeal(d), v.checkAmount(f, d.book, d.level, d.quantity))
		if d.via, d.aggressor = o.via, opposite(o.legs[i].side); o.via == message.ViaBroker {
			d.broker, d.aggressor = v.firms[o.maker-1].name, 0
		} else if q := v.rfqs[o.rfq]; o.via == message.ViaIndication {
			d.aggressor = opposite(q.legs[i].side) // whoever traded on the indication, whichever of them had the last word
		}
	}
	if r = first(r, v.checkCouple(o.legs, mine.firm, other.firm)); refused(r) {
		return r
	}
	if o.via == message.ViaBroker && (o.taken == 0 || o.taken == f.id) {
		o.taken = f.id
		v.emit(Audience{First: f.id, Second: o.maker}, &message.OfferTaken{Participant: f.name, Order: o.number})
		return done
	}
	v.endOffer(o, message.EndAccepted)
	if len(deals) == 1 {
		v.match(&deals[0])
	} else {
		v.matchTogether(deals, message.Optional[unit.Rate]{})
	}
	if q := v.rfqs[o.rfq]; q != nil {
		v.endRFQ(q, message.EndAccepted)
	}
	return done
}
