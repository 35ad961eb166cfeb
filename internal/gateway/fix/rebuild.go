package fix

import (
	"cmp"
	"context"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// recap visits every page, each of which has its own time to come.
func recap(ctx context.Context, venue *client.Client, request client.Recap, visit func(message.Seq, message.Event)) error {
	for {
		ctx, cancel := context.WithTimeout(ctx, dialTimeout)
		page, err := venue.Recap(ctx, request)
		cancel()
		for _, event := range page.Events {
			visit(page.Seq, event)
		}
		if request.After = page.Next; err != nil || page.Next == 0 {
			return err
		}
	}
}

// standing is what a session with no records learns from the venue, as the events that would have told it.
type standing struct {
	orders, trades []recapped
}

type recapped struct {
	asOf  message.Seq
	event message.Event
}

// askStanding starts with the trades, so that none of them is newer than what is known of its order.
func (c *connection) askStanding(venue *client.Client) (s standing, err error) {
	link := c.linkName()
	if c.isDropCopy() {
		link = ""
	}
	ask := func(subject client.Subject, into *[]recapped) {
		if err == nil {
			err = recap(c.life, venue, client.Recap{Of: subject, Participant: c.firm, Link: link}, func(seq message.Seq, event message.Event) {
				*into = append(*into, recapped{seq, event})
			})
		}
	}
	ask(client.OfTrades, &s.trades)
	ask(client.OfOrders, &s.orders)
	ask(client.OfOffers, &s.orders)
	ask(client.OfRequests, &s.orders)
	return s, err
}

// rebuild gives a session its live orders and trades, and sends nothing.
func (t *turn) rebuild(s standing) {
	t.silent = true
	defer func() { t.silent = false }()
	uncounted := map[message.ID]unit.Nominal{} // of what the venue has filled
	var last *order
	for _, each := range s.orders {
		switch e := each.event.(type) {
		case *message.Accepted:
			last = t.restore(new(t.orderOf(e)), e.Author, each.asOf, last)
		case *message.Amended: // follows the order that it is about, with what is open
			uncounted[e.ID] = last.Quantity - e.Quantity
		case *message.OfferMade:
			if len(e.Package) == 0 && e.Via != message.ViaBroker {
				last = t.restore(new(t.orderOfOffer(e)), e.Author, each.asOf, nil)
			}
		case *message.RFQSent:
			if t.concerns(e.Participant, e.Package) {
				t.save(numbered(tableRFQs, e.RFQ), &rfq{Terms: t.books.termsOf(&e.Book), Side: e.Side})
			}
		default:
			t.reportNegotiation(e)
		}
	}
	for _, each := range s.trades {
		if e, ok := each.event.(*message.Match); ok {
			for _, id := range []*message.ID{&e.BidID, &e.OfferID} {
				if isLaterLeg := e.SpreadLevel.Set && e.Package != e.Trade; isLaterLeg || uncounted[*id] < e.Quantity {
					*id = 0 // it is of an earlier order that had the id, or has been changed since
				} else {
					uncounted[*id] -= e.Quantity
				}
			}
		}
		t.reportTrade(each.event)
		t.reportChange(each.event)
	}
	for id, quantity := range uncounted { // whose trades are no longer live, so the limit stands in for their levels
		if o := t.live[id]; o != nil && quantity > 0 {
			o.count(o.Level, quantity)
			t.keep(o)
		}
	}
}

// restore pairs an order with the one before it, if they are the sides of a quote.
func (t *turn) restore(o *order, author message.Author, asOf message.Seq, before *order) *order {
	o.Name, o.Status, o.AsOf = string(author.ClientOrderID), statusNew, asOf
	t.noteID(o.ID)
	if before != nil && o.Name != "" && before.Name == o.Name && before.Side != o.Side && !t.isDropCopy() {
		before.Twin, o.Twin = o.ID, before.ID
	} else {
		t.giveName(o.Name, o.ID)
	}
	t.keep(o)
	return o
}

// begin starts the records of a session that has none, once its link is up.
func (t *turn) begin(s standing) {
	p, venue := &t.progress, t.link.client
	p.Position, p.FirstSeqNum = cmp.Or(t.firstPosition(), venue.Position()), t.logon.seqNum()
	// If earlier records were lost, these steer clear of the ids that they gave.
	p.Entries = uint64(p.Position.Seq)
	if venue.Last() > 0 {
		p.LostAt, p.Reports = instantOf(t.now), uint64(t.now.UnixMicro())
	}
	t.rebuild(s)
}

// firstPosition is where a new session's events start: after the recap, or else now.
func (c *connection) firstPosition() client.Position {
	if !c.venue.recaps {
		return client.Position{}
	}
	return client.Position{Seq: c.venue.asOf + 1}
}
