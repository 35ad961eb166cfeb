package native

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

func (d *desk) recap(request client.Recap) (events []message.Event, pages int) {
	for {
		page, err := d.Recap(d.rig.ctx(), request)
		require.NoError(d.rig, err)
		if events, pages, request.After = append(events, page.Events...), pages+1, page.Next; page.Next == 0 {
			return events, pages
		}
	}
}

func TestARecapHasALinksOrdersAndOnlyTheUsers(t *testing.T) {
	r := newRig(t, Config{})
	a, other, b := r.dial("ann"), r.dialWith(client.Config{User: "ann", Link: "other"}), r.dial("bob")
	named := order("CCP", "A", 1, message.Bid, 200)
	named.ClientOrderID, named.Quantity = "first", 3*named.Quantity
	a.do(named)
	a.do(&message.Amend{Participant: "A", ID: 1, Quoted: order("", "", 0, 0, 199).Quoted, Author: message.Author{ClientOrderID: "second"}})
	a.do(&message.Amend{Participant: "A", ID: 1, Quoted: named.Quoted})
	other.do(order("CCP", "A", 2, message.Bid, 300))
	b.do(order("CCP", "B", 1, message.Offer, 200))

	events, _ := a.recap(client.Recap{Of: client.OfOrders, Link: "default"})
	require.Len(t, events, 2)
	accepted := events[0].(*message.Accepted)
	require.Equal(t, message.Note("second"), accepted.ClientOrderID)
	require.Equal(t, named.Quantity, accepted.Quantity)
	require.Equal(t, named.Quantity/3*2, events[1].(*message.Amended).Quantity)
	events, _ = a.recap(client.Recap{Of: client.OfOrders})
	require.Len(t, events, 3)
	for _, request := range []client.Recap{{Of: client.OfOrders}, {Of: client.OfOrders, Link: "other"}} {
		events, _ = b.recap(request)
		require.Empty(t, events)
	}
	_, err := b.Recap(r.ctx(), client.Recap{Of: client.OfOrders, Participant: "A"})
	require.ErrorContains(t, err, "not the user's")
	_, err = b.Recap(r.ctx(), client.Recap{Of: 99})
	require.ErrorContains(t, err, "no recap of subject 99")

	events, _ = b.recap(client.Recap{Of: client.OfTrades})
	require.Len(t, events, 2)
	require.Equal(t, message.Parties{Seller: "B"}, events[0].(*message.Match).Parties)
	require.Zero(t, events[0].(*message.Match).BidID)
	require.Equal(t, message.Parties{Seller: "B"}, events[1].(*message.Confirmation).Parties)
}

func TestARecapOfLongNamesComesInPagesThatFit(t *testing.T) {
	const orders = 2 * recapItems
	r := newRig(t, Config{})
	a := r.dial("ann")
	for id := range orders {
		o := order("CCP", "A", id+1, message.Bid, 200)
		o.ClientOrderID = message.NoteOf(string(make([]byte, message.MaxNoteBytes)))
		_, err := a.Send(o)
		require.NoError(t, err)
	}
	require.NoError(t, a.Wait(r.ctx(), a.Last()))
	events, pages := a.recap(client.Recap{Of: client.OfOrders})
	require.Len(t, events, orders)
	require.Greater(t, pages, 2)
	for at, event := range events {
		require.Equal(t, message.ID(at+1), event.(*message.Accepted).ID)
	}
}
