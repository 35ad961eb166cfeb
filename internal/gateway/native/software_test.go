package native

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// eurexRig adds market EUREX, which takes commands only from registered software.
func eurexRig(t *testing.T) (r *rig, op *desk) {
	r = newRig(t, Config{})
	op = r.dial("op")
	eurex := market("EUREX", "Eurex Clearing")
	eurex.Rulebook, eurex.Segment, eurex.PreOpen = "eurex-repo-2026", message.SegmentSpecial, eurex.Open
	one[*message.MarketAdded](t, op.do(eurex))
	one[*message.Admitted](t, op.do(&message.Admit{Market: "EUREX", Participants: []message.Participant{"A", "B"}, ISINs: []message.ISIN{bund}}))
	return r, op
}

func eurexQuote(id message.ID) *message.Quote {
	return &message.Quote{
		Participant: "A", ID: id, Book: message.Book{Market: "EUREX", ISIN: bund, Tenor: "TN"},
		Side: message.Bid, Quoted: message.AtRate(2 * unit.Scale), Quantity: million,
	}
}

func requireUnregistered(t *testing.T, events []client.Event) {
	t.Helper()
	rejected := one[*message.Rejected](t, events)
	require.Equal(t, message.ReasonNotEntitled, rejected.Reason)
	require.Regexp(t, `registered software.*2\.6\(6\)`, string(message.AppendJSON(nil, rejected)))
}

func TestOnlyRegisteredSoftwareTradesOnEurex(t *testing.T) {
	r, op := eurexRig(t)
	ann, bob := r.dialWith(client.Config{User: "ann", Software: "quoter 1.0"}), r.dial("bob")
	requireUnregistered(t, ann.do(eurexQuote(1)))

	op.do(&message.SetSoftware{Software: "quoter 1.0"})
	quote := one[*message.Accepted](t, ann.do(eurexQuote(1)))
	take := &message.Take{Participant: "B", Order: quote.Order, Rate: 2 * unit.Scale, Quantity: million}
	requireUnregistered(t, bob.do(take))
	one[*message.Accepted](t, bob.do(order("CCP", "B", 1, message.Bid, 300)))
	one[*message.Match](t, r.dialWith(client.Config{User: "bob", Link: "second", Software: "quoter 1.0"}).do(take))

	// Other software of the same user can only take risk off.
	ann.do(eurexQuote(2))
	nameless := r.dialWith(client.Config{User: "ann", Link: "second"})
	requireUnregistered(t, nameless.do(&message.Amend{Participant: "A", ID: 2, Quoted: message.AtRate(unit.Scale)}))
	requireUnregistered(t, nameless.do(&message.Propose{Participant: "A", Trade: 1, Change: message.Change{Cancel: true}}))
	one[*message.Cancelled](t, nameless.do(&message.Cancel{Participant: "A", ID: 2}))
}

func TestBlockedSoftwareIsCutOffUntilItIsRegisteredAgain(t *testing.T) {
	r, op := eurexRig(t)
	config := client.Config{User: "ann", Software: "quoter 1.0", CancelOnDisconnect: true}
	op.do(&message.SetSoftware{Software: config.Software})
	ann, bob := r.dialWith(config), r.dialWith(client.Config{User: "bob", Software: "other 2.0"})
	one[*message.Accepted](t, ann.do(eurexQuote(1)))

	op.do(&message.SetSoftware{Software: config.Software, Blocked: true})
	ann.requireStopped(client.CodeDenied)
	r.eventually("its quote is cancelled", func() bool { return len(only[*message.Cancelled](op.events.all())) == 1 })
	_, err := r.tryDial(config)
	assert.Contains(t, requireLogout(t, err, client.CodeDenied).Text, "blocked this software")
	bob.sync()
	assert.Len(t, bob.status.all(), 0, "other software stays connected")

	op.do(&message.SetSoftware{Software: config.Software})
	one[*message.Accepted](t, r.dialWith(config).do(eurexQuote(2)))
}
