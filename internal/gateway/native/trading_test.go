package native

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

func TestEachFirmSeesItsOwnSideOfATrade(t *testing.T) {
	for market, disclosed := range map[message.Market]bool{"CCP": false, "BIL": true} {
		t.Run(string(market), func(t *testing.T) {
			r := newRig(t, Config{})
			ann, bob, cat, rita, op := r.dial("ann"), r.dial("bob"), r.dial("cat"), r.dial("rita"), r.dial("op")
			ann.do(order(market, "A", 11, message.Bid, 300))
			sold := one[*message.Match](t, bob.do(order(market, "B", 22, message.Offer, 300)))
			for _, d := range []*desk{ann, cat, rita, op} {
				d.sync()
			}
			bought := one[*message.Match](t, ann.events.all())
			buyer, seller := message.Parties{Buyer: "A"}, message.Parties{Seller: "B"}
			if disclosed {
				buyer.Seller, seller.Buyer = "B", "A"
			}
			assert.Equal(t, buyer, bought.Parties)
			assert.Equal(t, seller, sold.Parties)
			assert.Equal(t, [2]message.ID{11, 0}, [2]message.ID{bought.BidID, bought.OfferID})
			assert.Equal(t, [2]message.ID{0, 22}, [2]message.ID{sold.BidID, sold.OfferID})
			assert.Equal(t, bought, one[*message.Match](t, rita.events.all()))
			assert.Equal(t, message.Parties{Buyer: "A", Seller: "B"}, one[*message.Match](t, op.events.all()).Parties)
			assert.EqualValues(t, 11, one[*message.Accepted](t, ann.events.all()).ID)
			assert.Len(t, cat.events.all(), 1, "only the answer to its own question")
			if !disclosed {
				assert.Equal(t, buyer, one[*message.Confirmation](t, ann.events.all()).Parties)
			}
			for _, e := range ann.events.all() {
				if _, ok := e.Event.(*message.Match); ok {
					assert.Zero(t, e.Number, "another link's number")
				}
			}
		})
	}
}

func TestAUserOfBothSidesGetsATradeOnce(t *testing.T) {
	r := newRig(t, Config{})
	r.dial("op").do(user("both", message.Trader, "A", "B"))
	both := r.dial("both")
	both.do(order("CCP", "A", 1, message.Bid, 300))
	match := one[*message.Match](t, both.do(order("CCP", "B", 2, message.Offer, 300)))
	assert.Equal(t, message.Parties{Buyer: "A", Seller: "B"}, match.Parties)
}

func TestWrongRoleAndFirmAreRefusedByEvents(t *testing.T) {
	r := newRig(t, Config{})
	ann, rita, op := r.dial("ann"), r.dial("rita"), r.dial("op")
	for _, c := range []struct {
		desk    *desk
		command message.Command
	}{
		{rita, order("CCP", "A", 1, message.Bid, 300)},
		{ann, order("CCP", "B", 1, message.Bid, 300)},
		{op, order("CCP", "A", 1, message.Bid, 300)},
		{ann, &message.HaltMarket{Market: "CCP"}},
		{ann, market("MINE", "LCH")},
		{ann, user("ann", message.Operator)},
		{op, &message.Disconnect{LinkName: message.LinkName{User: "ann", Link: "default"}}},
		{op, &message.Tick{}},
	} {
		rejected := one[*message.Rejected](t, c.desk.do(c.command))
		assert.Equal(t, message.ReasonNotEntitled, rejected.Reason, "%s by %s", c.command.Type(), c.desk.name)
		assert.NotEmpty(t, rejected.Message)
	}
	assert.Empty(t, only[*message.Accepted](r.everything()))
}

func TestAnOperatorsCommandsArePrepared(t *testing.T) {
	r := newRig(t, Config{})
	op := r.dial("op")
	assert.True(t, one[*message.MarketAdded](t, op.do(market("NEW", "LCH"))).Tick.Set)
	unknown := market("BAD", "LCH")
	unknown.Rulebook = "no-such-rulebook"
	rejected := one[*message.Rejected](t, op.do(unknown))
	assert.Equal(t, message.ReasonUnreadable, rejected.Reason)
	assert.Contains(t, rejected.Message, "no-such-rulebook")
}

func TestManyGoroutinesShareASmallWindow(t *testing.T) {
	r := newRig(t, Config{})
	ann := r.dialWith(client.Config{User: "ann", Window: 3})
	var group sync.WaitGroup
	for g := range 8 {
		group.Go(func() {
			for id := g*50 + 1; id <= g*50+50; id++ {
				events, err := ann.Do(r.ctx(), order("CCP", "A", id, message.Bid, 300))
				if assert.NoError(t, err) && assert.Len(t, events, 1) {
					assert.EqualValues(t, id, events[0].Event.(*message.Accepted).ID)
				}
			}
		})
	}
	group.Wait()
	assert.EqualValues(t, 400, ann.Last())
}

func TestCloseWaitsForAnswersAndTheNextClientNumbersOn(t *testing.T) {
	r := newRig(t, Config{})
	for id := 1; id <= 20; id++ {
		ann := r.dial("ann")
		number, err := ann.Send(order("CCP", "A", id, message.Bid, 300))
		require.NoError(t, err)
		require.EqualValues(t, id, number)
		require.NoError(t, ann.Close())
		require.EqualValues(t, id, one[*message.Accepted](t, ann.events.all()).ID)
		require.False(t, r.standing("ann").link.Connected)
		_, err = ann.Send(&message.CancelAll{Participant: "A"})
		require.ErrorIs(t, err, client.ErrClosed)
	}
}
