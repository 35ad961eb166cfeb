package demo

import (
	"context"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	// firstOfferID is above the ids of a dealer's orders. An offer's id adds the number of the command that it answers.
	firstOfferID = 1 << 32

	// fairRerating is how far from the overnight rate a dealer agrees to a new one.
	fairRerating = 25 * basisPoint
)

func (d *dealer) notice(e client.Event) {
	switch e.Event.(type) {
	case *message.Match, *message.RFQReceived, *message.OfferReceived, *message.Proposed,
		*message.MarketPhase, *message.InstrumentPhase, *message.ParticipantStanding:
		select {
		case d.asked <- e:
		default: // blocking here would stop the client, and the event only stays unanswered
		}
	}
}

func (d *dealer) answer(ctx context.Context, e client.Event) (err error) {
	switch event := e.Event.(type) {
	case *message.MarketPhase: // its books are empty when it opens
		if event.Phase == message.PhaseOpen {
			err = d.quoteAll(ctx, message.Instrument{Market: event.Market})
		}
	case *message.InstrumentPhase:
		if event.Phase == message.PhaseOpen {
			err = d.quoteAll(ctx, event.Instrument)
		}
	case *message.ParticipantStanding:
		if event.Standing == message.StandingActive {
			err = d.quoteAll(ctx, message.Instrument{})
		}
	case *message.Match:
		if event.Basket != "" && event.Seller == d.firm {
			collateral := []message.Holding{{ISIN: d.isins[d.random.IntN(len(d.isins))], Nominal: event.Quantity}}
			_, err = d.client.Send(&message.Allocate{Participant: d.firm, Trade: event.Trade, Securities: collateral})
		}
	case *message.RFQReceived:
		away := unit.Level(2 + d.random.IntN(4))
		_, err = d.client.Send(&message.QuoteRFQ{RFQ: event.RFQ, Response: d.response(e.Stamp, event.Leg, event.Package, away)})
	case *message.OfferReceived:
		err = d.haggle(ctx, e.Stamp, &event.Proposition)
	case *message.Proposed:
		err = d.consider(ctx, event)
	}
	return err
}

// rateFor is the dealer's rate for its side of a leg, some half basis points on its own side of fair.
func (d *dealer) rateFor(at message.Stamp, leg message.Leg, away unit.Level) unit.Rate {
	if leg.Side == message.Offer {
		away = -away
	}
	fair := d.fairRate(leg.ISIN, int(leg.End-at.Time.Date()))
	if leg.Contract == message.SecuritiesLending { // the fee is what the security saves against the basket
		fair = d.fairRate("", 1) - d.fairRate(leg.ISIN, 1) + 10*basisPoint
	}
	return unit.Rate(fair + away*basisPoint/2)
}

func (d *dealer) response(at message.Stamp, first message.Leg, rest []message.Leg, away unit.Level) message.Response {
	r := message.Response{Participant: d.firm, ID: firstOfferID + message.ID(at.Seq), Rate: d.rateFor(at, first, away), Author: author}
	for _, leg := range rest {
		r.PackageRates = append(r.PackageRates, d.rateFor(at, leg, away))
	}
	return r
}

// haggle accepts a counter that is fair or better in every leg, and answers any other with the dealer's keenest rate.
func (d *dealer) haggle(ctx context.Context, at message.Stamp, offer *message.Proposition) error {
	var reply message.Command = &message.AcceptOffer{Participant: d.firm, Order: offer.Order, Author: author}
	for _, leg := range append([]message.Leg{offer.Leg}, offer.Package...) {
		if gain := leg.Rate.Value - d.rateFor(at, leg, 0); leg.Side == message.Bid && gain < 0 || leg.Side == message.Offer && gain > 0 {
			reply = &message.Counter{Order: offer.Order, Response: d.response(at, offer.Leg, offer.Package, 1)}
		}
	}
	return d.orElse(ctx, reply, &message.RejectOffer{Participant: d.firm, Order: offer.Order})
}

// consider agrees to any change to a trade but a rate far from the market. A dealer proposes none itself.
func (d *dealer) consider(ctx context.Context, p *message.Proposed) error {
	off := unit.Level(p.Rate.Value) - d.fairRate("", 1)
	decline := message.Answer{Participant: d.firm, Trade: p.Trade, Proposal: p.Proposal}
	reply := decline
	reply.Accept = !p.Rate.Set || max(off, -off) <= fairRerating
	return d.orElse(ctx, &reply, &decline)
}

// orElse leaves nobody waiting when the venue refuses the dealer's reply.
func (d *dealer) orElse(ctx context.Context, reply, otherwise message.Command) error {
	refused, err := d.refused(ctx, reply)
	if refused {
		_, err = d.client.Send(otherwise)
	}
	return err
}
