package query

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// Recap is a page of a list, as the events that would tell of it.
type Recap struct {
	Events []message.Event
	Next   uint64
}

func recapOf[Item any](page Page[Item], restate func(*Item) []message.Event) Recap {
	recap := Recap{Next: page.Next}
	for at := range page.Items {
		recap.Events = append(recap.Events, restate(&page.Items[at])...)
	}
	return recap
}

// RecapMarkets gives the rule version, and then what trades and what does not.
func (r Reader) RecapMarkets(rules message.RuleVersion) Recap {
	isOpen := func(m *reference.Market) bool { return !m.Retired }
	recap := recapOf(pageOf(r.query, r.v.ref.Markets, isOpen, func(m *reference.Market) *reference.Market { return m }), func(each **reference.Market) []message.Event {
		m := *each
		events := []message.Event{&message.MarketPhase{Market: m.Name, Phase: m.ShownPhase()}}
		for _, id := range m.Stopped {
			halted, in := message.Instrument{Market: m.Name}, r.v.ref.InstrumentIn(m, id)
			if in.Basket != nil {
				halted.Basket = in.Basket.Name
			} else {
				halted.ISIN = in.Security.Terms.ISIN
			}
			events = append(events, &message.InstrumentPhase{Instrument: halted, Phase: message.PhaseHalted})
		}
		return events
	})
	recap.Events = append([]message.Event{&message.RulesUpgraded{From: rules, To: rules}}, recap.Events...)
	return recap
}

// trading leaves out the markets that are closed for good.
func (r Reader) trading(names []message.Market) (open []message.Market) {
	for _, name := range names {
		if !r.v.ref.MarketNamed(name).Retired {
			open = append(open, name)
		}
	}
	return open
}

// RecapSecurities gives their terms and markets as they are today.
func (r Reader) RecapSecurities() Recap {
	return recapOf(r.Securities(), func(s *SecurityState) []message.Event {
		s.Markets = r.trading(s.Markets)
		return []message.Event{&message.SecurityAdded{Security: s.Security}}
	})
}

// RecapBaskets leaves out their securities, which could be too many for a page.
func (r Reader) RecapBaskets() Recap {
	return recapOf(r.Baskets(), func(b *message.AddBasket) []message.Event {
		b.Markets, b.ISINs = r.trading(b.Markets), nil
		return []message.Event{&message.BasketAdded{AddBasket: *b}}
	})
}

// RecapOrders gives each order's whole quantity, and then what is open if that is less.
func (r Reader) RecapOrders() Recap {
	return recapOf(r.resting(), func(o *orders.Resting) []message.Event {
		accepted := &message.Accepted{
			Participant: r.v.members.Firm(kernel.FirmID(o.Firm)).Name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Book: o.Book.Name,
			Side: message.Side(o.Side), Kind: message.Kind(o.Kind), Quoted: reference.Quoted(o.Limit, o.Book.ByRate), Quantity: o.Open + o.Filled,
			Show: o.Show, MinPart: o.MinPart, AllOrNothing: o.AllOrNothing, Author: message.Author{ClientOrderID: r.v.orders.ClientIDOf(&o.Order)},
		}
		if o.Filled == 0 {
			return []message.Event{accepted}
		}
		return []message.Event{accepted, &message.Amended{Participant: accepted.Participant, ID: accepted.ID, Order: accepted.Order, Quoted: accepted.Quoted, Quantity: o.Open}}
	})
}

// RecapOffers gives each firm's copy.
func (r Reader) RecapOffers() Recap {
	return recapOf(r.Offers(), func(o *OfferState) []message.Event {
		if o.ID == 0 {
			return []message.Event{&o.OfferReceived}
		} else if owner, known := r.owner(); !known || owner != 0 && owner != o.Owner {
			return nil
		}
		return []message.Event{&message.OfferMade{ID: o.ID, Proposition: o.Proposition, Author: message.Author{ClientOrderID: o.ClientID}}}
	})
}

// RecapRequests does so for requests for quote.
func (r Reader) RecapRequests() Recap {
	return recapOf(r.RFQs(), func(q *RFQState) []message.Event {
		if q.Direction == negotiation.Sent {
			return []message.Event{&message.RFQSent{Enquiry: q.Enquiry}}
		}
		return []message.Event{&q.RFQReceived}
	})
}

// RecapTrades gives a trade that has been changed one confirmation, of its terms alone. redact hides the other side.
func (r Reader) RecapTrades(redact func(message.Event, kernel.Audience)) Recap {
	return recapOf(r.Trades(), func(t *TradeState) []message.Event {
		events := []message.Event{&t.Match}
		legs := t.Legs
		if len(legs) == 0 {
			legs = []message.Confirmation{{Trade: t.Trade, Parties: t.Parties, Book: t.Book, Quoted: t.Quoted, Nominal: t.Quantity, MatchedAt: t.MatchedAt}}
		}
		for _, leg := range legs {
			if t.State == "confirmed" {
				events = append(events, &leg)
			} else {
				events = append(events, &message.PrimaryConfirmation{Confirmation: leg})
			}
		}
		if t.Proposal.Set {
			events = append(events, &t.Proposal.Value)
		}
		for _, event := range events {
			redact(event, t.Audience)
		}
		return events
	})
}
