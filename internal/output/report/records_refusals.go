package report

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// refuse records what the firm asked for, which only its command says.
func (r *records) refuse(e *message.Rejected) {
	if e.Cause == cause.WrongFirm || e.Cause == cause.WrongRole {
		return // any user can name any firm, so it is not the firm's order
	}
	asked, isNew := r.askedFor(e)
	if _, known := r.known.firms[e.Participant]; !known || e.ID == 0 && !isNew || !r.scope.covers(e.Participant) {
		return
	}
	m, today := r.known.markets[asked.Market], r.stamp.Time.Date()
	if m != nil {
		today = r.known.today(asked.Market)
	}
	if !r.scope.Period.has(today) {
		return
	}
	r.setEvent("REMO")
	if m != nil {
		r.setBook(asked.Book, m)
	}
	r.out.set("order", unlessZero(asked.Order))
	if isNew {
		r.out.set("order", text(r.codeOfCommand()))
		r.out.set("date_of_receipt", text(r.stamp.Time.Date()))
	}
	if asked.IsSet() {
		r.setLimit(asked.Quoted)
	}
	by := r.known.authorOf(asked.Author)
	r.out.add(row{
		"participant": text(e.Participant), "id": unlessZero(e.ID), "reason": text(e.Reason), "trader": text(by.Trader), "algorithm": text(by.Algorithm),
		"side": sideCodes[asked.Side], "initial_quantity": unlessZero(asked.Quantity),
	})
}

// askedFor returns as much as the refused command says of an order, and whether it would have been a new one.
func (r *records) askedFor(e *message.Rejected) (asked message.Accepted, isNew bool) {
	switch c := r.known.applied.Command().(type) {
	case *message.Order:
		return message.Accepted{Book: c.Book, Side: c.Side, Quoted: c.Quoted, Quantity: c.Quantity, Author: c.Author}, true
	case *message.Quote:
		return message.Accepted{Book: c.Book, Side: c.Side, Quoted: c.Quoted, Quantity: c.Quantity, Author: c.Author}, true
	case *message.MakeOffer:
		return message.Accepted{Book: c.Book, Side: c.Side, Quoted: c.Quoted, Quantity: c.Quantity, Author: c.Author}, true
	case *message.BrokerOffer:
		return message.Accepted{Book: c.Book, Quoted: message.AtRate(c.Rate), Quantity: c.Quantity, Author: c.Author}, true
	case *message.QuoteRFQ:
		leg := r.enquiries[enquiry{e.Participant, c.RFQ}]
		return message.Accepted{Book: leg.Book, Side: leg.Side, Quoted: message.AtRate(c.Rate), Quantity: c.Quantity.Value, Author: c.Author}, true
	case *message.Counter:
		asked = r.otherSideOf(c.Order, e)
		asked.Quoted, asked.Quantity, asked.Author = message.AtRate(c.Rate), c.Quantity.Value, c.Author
		return asked, true
	case *message.Take:
		asked = r.otherSideOf(c.Order, e)
		asked.Quoted, asked.Quantity, asked.Author = message.AtRate(c.Rate), c.Quantity, c.Author
		return asked, true
	case *message.AcceptOffer:
		asked = r.otherSideOf(c.Order, e)
		asked.Author = c.Author
		return asked, true
	case *message.Amend:
		asked = r.ownOrder(e)
		asked.Quoted, asked.Quantity, asked.Author = c.Quoted, c.Quantity.Value, c.Author
	case *message.Cancel:
		asked = r.ownOrder(e)
		asked.Author = c.Author
	}
	return asked, false
}

// ownOrder returns the number and book of the live order that a refusal names, if there is one.
func (r *records) ownOrder(e *message.Rejected) message.Accepted {
	if legs := r.live[orderName{e.Participant, e.ID}]; len(legs) != 0 {
		return message.Accepted{Order: legs[0].Order, Book: legs[0].Book}
	}
	return message.Accepted{}
}

// otherSideOf says nothing of a quote or offer that the firm was not meant to see.
func (r *records) otherSideOf(number message.OrderNumber, e *message.Rejected) message.Accepted {
	legs := r.live[r.names[number]]
	unseen := e.Reason == message.ReasonUnknownOrder || e.Cause == cause.NotInMarket || e.Cause == cause.NoFunction
	if len(legs) == 0 || unseen {
		return message.Accepted{}
	}
	o := legs[0]
	side := trades.Opposite(o.Side)
	if i := slices.IndexFunc(legs, func(o *record) bool { return o.broker != "" && o.Participant == e.Participant }); i >= 0 {
		side = legs[i].Side
	}
	return message.Accepted{Book: o.Book, Side: side, Quoted: o.Quoted, Quantity: o.Quantity}
}
