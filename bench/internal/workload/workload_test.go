package workload

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var tinyOptions = Options{Commands: 20_000, Runs: 1, Seed: 1}

var makeTinyWorkload = sync.OnceValues(func() (*workload, error) { return newWorkload(context.Background(), tinyOptions) })

func tinyWorkload(t *testing.T) *workload {
	t.Helper()
	w, err := makeTinyWorkload()
	require.NoError(t, err)
	return w
}

// census is what a new venue made of a workload.
type census struct {
	commands      map[string]int // of the flow, by type
	links         map[message.LinkID]bool
	books         map[message.Book]bool
	open          map[message.ID]unit.Nominal
	hidden        int
	matches       []*message.Match
	confirmations map[message.Market]int
	refusals      map[message.Reason]int
}

// takeCensus plays a workload, less the commands of one type if one is named.
func takeCensus(t *testing.T, w *workload, without string) *census {
	t.Helper()
	c := &census{
		commands: map[string]int{}, links: map[message.LinkID]bool{}, books: map[message.Book]bool{}, open: map[message.ID]unit.Nominal{},
		confirmations: map[message.Market]int{}, refusals: map[message.Reason]int{},
	}
	v, seq := venue.NewAt(rules.Newest), 0
	require.NoError(t, w.play(t.Context(), 0, len(w.records), func(at unit.Time, record []byte) error {
		origin, encoded, err := message.SplitOrigin(record)
		require.NoError(t, err)
		command, err := message.DecodeCommand(encoded)
		require.NoError(t, err)
		if seq++; seq > w.setUp {
			c.commands[command.Type()]++
			c.links[origin.Link] = true
		}
		if command.Type() == without {
			return nil
		}
		events := v.Apply(nil, message.Seq(seq), at, record)
		require.NotEmpty(t, events, "command %d was ignored", seq)
		for r := range venue.Records(events) {
			event, err := message.DecodeEvent(r.Event)
			require.NoError(t, err)
			c.count(event)
		}
		return nil
	}))
	return c
}

func (c *census) count(event message.Event) {
	switch e := event.(type) {
	case *message.Accepted:
		c.books[e.Book], c.open[e.ID] = true, e.Quantity
		if e.Show != 0 && e.Show < e.Quantity {
			c.hidden++
		}
	case *message.Amended:
		c.open[e.ID] = e.Quantity
	case *message.Cancelled:
		delete(c.open, e.ID)
	case *message.Match:
		c.matches = append(c.matches, e)
		for _, id := range []message.ID{e.BidID, e.OfferID} {
			if c.open[id] -= e.Quantity; c.open[id] == 0 {
				delete(c.open, id)
			}
		}
	case *message.Confirmation:
		c.confirmations[e.Market]++
	case *message.Rejected:
		c.refusals[e.Reason]++
	}
}

func TestTheWorkloadIsWhatItClaims(t *testing.T) {
	w := tinyWorkload(t)
	c, flow := takeCensus(t, w, ""), float64(tinyOptions.Commands)

	assert.Len(t, c.books, 1000)
	assert.Len(t, c.links, 100)
	assert.NotContains(t, c.links, message.LinkID(0))
	assert.InEpsilon(t, 20_000, len(c.open), 0.1, "resting orders")
	assert.InEpsilon(t, 0.2*float64(restingOrders+c.commands["order"]), c.hidden, 0.1)

	assert.InDelta(t, 0.28, float64(c.commands["order"])/flow, 0.02)
	assert.InDelta(t, 0.47, float64(c.commands["amend"])/flow, 0.02)
	assert.InDelta(t, 0.25, float64(c.commands["cancel"])/flow, 0.02)

	assert.Len(t, c.matches, w.trades)
	assert.InDelta(t, 0.04, float64(w.trades)/flow, 0.02)
	assert.True(t, slices.ContainsFunc(c.matches, func(m *message.Match) bool { return m.Basket != "" }), "GC trades")
	assert.Len(t, c.confirmations, 4, "bilateral markets confirm too, so time must pass")

	assert.Equal(t, map[message.Reason]int{message.ReasonCollar: w.refusals}, c.refusals)
	assert.Less(t, float64(w.refusals)/flow, 0.001)
}

func TestCreditLinesBind(t *testing.T) {
	w := tinyWorkload(t)
	bound, free := takeCensus(t, w, ""), takeCensus(t, w, "set_credit")
	volume := func(c *census, name message.Market) (total unit.Nominal) {
		for _, m := range c.matches {
			if m.Market == name {
				total += m.Quantity
			}
		}
		return total
	}
	assert.Equal(t, volume(free, "CLEARED-A"), volume(bound, "CLEARED-A"))
	assert.NotEqual(t, volume(free, "BILATERAL-A"), volume(bound, "BILATERAL-A"))
	assert.InEpsilon(t, int64(volume(free, "BILATERAL-A")), int64(volume(bound, "BILATERAL-A")), 0.2, "but only sometimes")
}

func TestTheSeedDecidesTheWorkload(t *testing.T) {
	digest := func(seed uint64) uint64 {
		w, err := newWorkload(t.Context(), Options{Commands: tinyOptions.Commands, Runs: 1, Seed: seed})
		require.NoError(t, err)
		return w.digest
	}
	assert.Equal(t, tinyWorkload(t).digest, digest(tinyOptions.Seed))
	assert.NotEqual(t, tinyWorkload(t).digest, digest(tinyOptions.Seed+1))
}
