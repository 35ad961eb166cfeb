package native

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

func TestEachMarketsFeedShowsTheBookThatItShares(t *testing.T) {
	r := newRig(t, Config{})
	op, ann, bob, cat := r.dial("op"), r.dial("ann"), r.dial("bob"), r.dial("cat")
	share := func(terms message.Terms, remove ...message.Label) {
		one[*message.MarketChanged](t, op.do(&message.ChangeMarket{Market: "CCP", Terms: terms, Remove: remove}))
	}
	inBasket := func(market message.Market, firm message.Participant, id int, side message.Side) *message.Order {
		o := order(market, firm, id, side, 300)
		o.ISIN, o.Basket, o.Quantity = "", "GC", 25*million
		return o
	}
	op.do(&message.AddBasket{Basket: "GC", Markets: []message.Market{"CCP", "OTHER"}, ISINs: []message.ISIN{bund}})
	share(message.Terms{SharedBooks: []message.SharedBook{{Basket: "GC", Market: "OTHER"}}})
	ann.do(inBasket("OTHER", "A", 1, message.Bid))
	require.NoError(t, cat.Subscribe(r.ctx(), "CCP", "", 5))
	require.NoError(t, bob.Subscribe(r.ctx(), "OTHER", "", 5))
	ann.do(inBasket("CCP", "A", 2, message.Bid))
	for market, d := range map[message.Market]*desk{"CCP": cat, "OTHER": bob} {
		d.awaitBids("", "50000000 at 3")
		for _, data := range d.updates(client.Depth) {
			assert.Equal(t, market, data.Event.(*message.Depth).Market)
		}
	}

	bob.do(inBasket("CCP", "B", 1, message.Offer))
	cat.awaitBids("", "25000000 at 3")
	bob.awaitBids("", "25000000 at 3")
	assert.Len(t, bob.updates(client.Trade), 1)
	assert.Empty(t, cat.updates(client.Trade), "only the home's feed has the trades")

	share(message.Terms{}, "shared_books")
	cat.awaitBids("")
	share(message.Terms{SharedBooks: []message.SharedBook{{Basket: "GC", Market: "OTHER"}}})
	cat.awaitBids("", "25000000 at 3")
}
