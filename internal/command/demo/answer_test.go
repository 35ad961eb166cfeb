package demo

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// visitor is the trader of a demo whose firms quote and answer, but do not trade among themselves.
type visitor struct {
	t        *testing.T
	operator client.Config
	client   *client.Client
	events   chan message.Event
}

func visit(t *testing.T) visitor {
	n, err := node.Open(node.Config{Dir: t.TempDir(), Throwaway: true})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, n.Close()) })
	require.NoError(t, n.GoLive(node.Live{}))
	venue, err := setUp(n)
	require.NoError(t, err)
	require.NoError(t, n.SetUp(&message.ChangeMarket{Market: "DE-BILATERAL", Terms: message.Terms{NegotiatedUnwindSeconds: message.Some[message.Seconds](1)}}))
	server, err := native.Listen(n, native.Config{Address: anyPort})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, server.Close()) })
	stopped := make(chan error)
	go func() { stopped <- venue.trade(t.Context(), server.Addr().String(), time.Hour) }()
	t.Cleanup(func() { assert.ErrorIs(t, <-stopped, context.Canceled) })

	v := visitor{t: t, operator: client.Config{Address: server.Addr().String(), User: operator, Secret: venue.secrets[operator]}, events: make(chan message.Event, 1024)}
	v.client, err = client.Dial(t.Context(), client.Config{
		Address: server.Addr().String(), User: trader, Secret: venue.secrets[trader], OnEvent: func(e client.Event) { v.events <- e.Event },
	})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, v.client.Close()) })
	return v
}

// awaitQuotes waits for bids and offers in a book, given by its fields in JSON.
func (v visitor) awaitQuotes(book string) {
	v.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		v.send(`{"type":"depth","market":"DE-LCH",%s}`, book)
		if depth := next[*message.Depth](v); len(depth.Bids) > 0 && len(depth.Offers) > 0 {
			return
		}
		require.True(v.t, time.Now().Before(deadline), "no quotes in %s", book)
	}
}

func (v visitor) send(format string, args ...any) {
	command, _, err := message.ParseCommand(fmt.Appendf(nil, format, args...))
	require.NoError(v.t, err)
	_, err = v.client.Send(command)
	require.NoError(v.t, err)
}

// next waits for an event of a type. A refusal that comes first fails the test.
func next[E message.Event](v visitor) (none E) {
	v.t.Helper()
	for {
		select {
		case event := <-v.events:
			if wanted, ok := event.(E); ok {
				return wanted
			} else if refusal, ok := event.(*message.Rejected); ok {
				require.FailNow(v.t, "refused", refusal.Explained().Message)
			}
		case <-time.After(time.Minute):
			require.FailNow(v.t, "no answer", "waiting for %T", none)
		}
	}
}

func TestTheFirmsQuoteAndAnswer(t *testing.T) {
	v := visit(t)
	for _, tenor := range []string{"ON", "TN", "SN", "1W", "1M", "3M"} {
		v.awaitQuotes(`"basket":"DE-GC","tenor":"` + tenor + `"`)
	}

	for slip, reason := range map[string]string{`"rate":"18.25","quantity":25000000`: "collar", `"rate":"3.5","quantity":25000000`: "collar", `"rate":"1.825","quantity":25000000000`: "size"} {
		v.send(`{"type":"order","participant":"DEMO","id":1,"market":"DE-LCH","isin":"DE0001135275","tenor":"SN","side":"offer","kind":"fas",%s}`, slip)
		assert.Equal(t, reason, next[*message.Rejected](v).Explained().Reason.String(), slip)
	}

	v.send(`{"type":"rfq","participant":"DEMO","to":["ALPHA","BETA","GAMMA"],"market":"DE-BILATERAL","isin":"DE0001135275","tenor":"1W","side":"bid","quantity":50000000}`)
	quotes := map[message.Participant]message.OrderNumber{}
	for len(quotes) < 3 {
		quote := next[*message.OfferReceived](v)
		quotes[quote.Counterparty] = quote.Order
	}
	v.send(`{"type":"counter","participant":"DEMO","id":2,"order":%d,"rate":"2.3"}`, quotes["BETA"])
	keenest := next[*message.OfferReceived](v)
	assert.Less(t, keenest.Rate.Value, unit.Rate(2*unit.Scale), "a greedy counter is countered")
	v.send(`{"type":"counter","participant":"DEMO","id":3,"order":%d,"rate":"1.7"}`, keenest.Order)
	match := next[*message.Match](v)
	assert.Equal(t, message.Participant("BETA"), match.Seller)

	next[*message.Confirmation](v)
	for rate, agreed := range map[string]bool{"2.6": false, "1.85": true} {
		v.send(`{"type":"propose","participant":"DEMO","trade":%d,"rate":%q}`, match.Trade, rate)
		assert.Equal(t, agreed, next[*message.Answered](v).Accept, rate)
	}
}

func TestTheFirmsTradeOnWhateverTheOperatorTries(t *testing.T) {
	v := visit(t)
	chief, err := client.Dial(t.Context(), v.operator)
	require.NoError(t, err)
	defer func() { assert.NoError(t, chief.Close()) }()
	const last = `"isin":"DE0001102481","tenor":"6M"`
	bond := message.Instrument{Market: "DE-LCH", ISIN: "DE0001102481"}
	v.awaitQuotes(last)
	for _, commands := range [][]message.Command{
		{&message.RemoveUser{User: "beta"}, &message.RemoveUser{User: "gamma"}, &message.RemoveUser{User: "delta"}},
		{&message.HaltMarket{Market: "DE-LCH"}, &message.ResumeMarket{Market: "DE-LCH"}},
		{&message.HaltInstrument{Instrument: bond}, &message.ResumeInstrument{Instrument: bond}},
		{&message.KillSwitch{Participant: "ALPHA"}, &message.Reinstate{Participant: "ALPHA"}},
	} {
		for _, command := range commands {
			refused, err := (&dealer{client: chief}).refused(t.Context(), command)
			require.NoError(t, err)
			require.False(t, refused, command.Type())
		}
		v.awaitQuotes(last)
	}
}
