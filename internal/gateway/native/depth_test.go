package native

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

func (d *desk) updates(kind client.Update) []client.MarketData {
	return slices.DeleteFunc(slices.Clone(d.data.all()), func(data client.MarketData) bool { return data.Update != kind })
}

// awaitBids waits until a subscription's depth, put together as a program would, shows these bids.
func (d *desk) awaitBids(participant message.Participant, want ...string) {
	d.rig.Helper()
	d.rig.eventually(fmt.Sprint("the bids are ", want), func() bool {
		books := map[message.Book][]message.DepthLevel{}
		for _, data := range d.data.all() {
			if depth, ok := data.Event.(*message.Depth); ok && data.Participant == participant {
				books[depth.Book] = depth.Bids
			} else if data.Update == client.Stale {
				clear(books)
			}
		}
		var got []string
		for _, bids := range books {
			for _, bid := range bids {
				got = append(got, fmt.Sprintf("%s at %s", bid.Shown, bid.Level))
			}
		}
		slices.Sort(got)
		return slices.Equal(got, want)
	})
}

func TestDepthAndTrades(t *testing.T) {
	r := newRig(t, Config{})
	ann, bob, cat := r.dial("ann"), r.dial("bob"), r.dial("cat")
	ann.do(order("CCP", "A", 1, message.Bid, 300))
	ann.do(order("CCP", "A", 2, message.Bid, 400))
	ann.do(order("BIL", "A", 3, message.Bid, 100))
	require.NoError(t, cat.Subscribe(r.ctx(), "CCP", "", 1))
	require.Len(t, cat.data.all(), 2, "the picture comes before Subscribe returns")
	cat.awaitBids("", "1000000 at 3") // a lender of cash at a lower rate is the better bid

	ann.do(order("CCP", "A", 4, message.Bid, 500))
	overnight := order("CCP", "A", 5, message.Bid, 200)
	overnight.Tenor = "ON"
	ann.do(overnight)
	cat.awaitBids("", "1000000 at 2", "1000000 at 3")
	assert.Len(t, cat.updates(client.Depth), 2, "nothing for a change below the levels asked for")

	sold := bob.do(order("CCP", "B", 6, message.Offer, 300))
	cat.awaitBids("", "1000000 at 2", "1000000 at 4")
	anonymous := *one[*message.Match](t, sold)
	anonymous.Seller, anonymous.OfferID = "", 0
	assert.Equal(t, []client.MarketData{{Update: client.Trade, Stamp: sold[1].Stamp, Market: "CCP", Event: &anonymous}}, cat.updates(client.Trade))

	r.dial("op").do(&message.HaltMarket{Market: "CCP"})
	cat.awaitBids("")
	assert.Empty(t, ann.data.all())
}

func TestScreenedDepthFollowsCredit(t *testing.T) {
	r := newRig(t, Config{})
	ann, bob, cat := r.dial("ann"), r.dial("bob"), r.dial("cat")
	require.NoError(t, cat.Subscribe(r.ctx(), "BIL", "C", 5))
	require.NoError(t, cat.Subscribe(r.ctx(), "BIL", "", 5))
	ann.do(order("BIL", "A", 1, message.Bid, 300))
	bob.do(order("BIL", "B", 1, message.Bid, 300))
	cat.awaitBids("C", "2000000 at 3")
	cat.do(&message.SetCredit{Participant: "C", Counterparty: "A", Blocked: true})
	cat.awaitBids("C", "1000000 at 3")
	cat.awaitBids("", "2000000 at 3")

	trade := one[*message.Match](t, cat.do(order("BIL", "C", 1, message.Offer, 300))).Trade
	cat.do(&message.RejectMatch{Participant: "C", Trade: trade})
	cat.sync()
	trades := cat.updates(client.Trade)
	require.Len(t, trades, 2, "once each, though the market has two subscriptions")
	assert.Zero(t, trades[0].Event.(*message.Match).Parties)
	assert.Equal(t, &message.Void{Trade: trade, Market: "BIL"}, trades[1].Event)
}

func TestDepthIsStaleUntilTheClientIsBack(t *testing.T) {
	r := newRig(t, Config{})
	p := r.proxy()
	ann, cat := r.dial("ann"), r.dialWith(client.Config{Address: p.address, User: "cat"})
	ann.do(order("CCP", "A", 1, message.Bid, 300))
	require.NoError(t, cat.Subscribe(r.ctx(), "CCP", "", 5))
	p.aim("")
	cat.awaitBids("")
	ann.do(order("CCP", "A", 2, message.Bid, 300))
	p.aim(r.address())
	r.eventually("the picture is whole again", func() bool { return len(cat.updates(client.Current)) == 2 })
	var updates []client.Update
	for _, data := range cat.data.all() {
		updates = append(updates, data.Update)
	}
	assert.Equal(t, []client.Update{client.Depth, client.Current, client.Stale, client.Depth, client.Current}, updates)
	cat.awaitBids("", "2000000 at 3")
}

func TestRefusedSubscriptions(t *testing.T) {
	r := newRig(t, Config{})
	cat, ctx := r.dial("cat"), r.ctx()
	assert.ErrorContains(t, cat.Subscribe(ctx, "OTHER", "", 5), "none of the user's firms")
	assert.ErrorContains(t, cat.Subscribe(ctx, "NOWHERE", "", 5), "none of the user's firms")
	assert.ErrorContains(t, cat.Subscribe(ctx, "BIL", "A", 5), "does not act for it")
	assert.ErrorContains(t, cat.Subscribe(ctx, "BIL", "", 0), "out of range")
	assert.Empty(t, cat.data.all())

	op := r.dial("op")
	for i := range frame.MaxSubscriptions {
		firm := message.Participant(fmt.Sprint("F", i))
		op.do(&message.AddParticipant{Participant: firm, Markets: []message.Market{"BIL"}})
		require.NoError(t, op.Subscribe(ctx, "BIL", firm, 1))
	}
	assert.ErrorContains(t, op.Subscribe(ctx, "CCP", "", 1), "at most 64 subscriptions")

	p := r.loggedIn(login("ann"))
	for _, c := range []struct {
		levels  uint16
		refusal message.Note
	}{{101, "101 levels is out of range (1 to 100)"}, {100, ""}, {1, "already subscribed"}} {
		p.write(frame.Subscribe{Levels: c.levels, Topic: frame.Topic{Market: "CCP"}}.Append(nil))
		answer, err := frame.ParseSubscribed(p.await(frame.TypeSubscribed))
		require.NoError(t, err)
		assert.Equal(t, c.refusal, answer.Refusal)
	}
}
