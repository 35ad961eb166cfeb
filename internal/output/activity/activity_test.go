package activity

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// rig publishes each command as a batch of its own.
type rig struct {
	*testing.T
	Counter
	venue     *venue.Venue
	rulebooks *rulebook.Library
	seq       message.Seq
	now       unit.Time
}

func newRig(t *testing.T) *rig {
	rulebooks, err := rulebook.Load("")
	require.NoError(t, err)
	return &rig{T: t, venue: venue.New(), rulebooks: rulebooks, now: unit.DateOf(2027, 1, 12).Midnight().Add(9 * time.Hour)}
}

func (r *rig) do(command message.Command) (events []byte, batch sequencer.Batch) {
	require.NoError(r, r.rulebooks.Expand(command, rules.Newest))
	r.seq, r.now = r.seq+1, r.now.Add(time.Second)
	record, le := command.Append(message.Origin{}.Append(nil)), binary.LittleEndian
	head := le.AppendUint64(le.AppendUint32(le.AppendUint64(nil, 0), uint32(len(record))), uint64(r.now))
	events, batch = r.venue.Apply(nil, r.seq, r.now, record), sequencer.Batch{First: sequencer.Seq(r.seq), Count: 1, Data: append(head, record...)}
	require.NoError(r, r.Events(r.seq, events))
	r.Commands(batch)
	return events, batch
}

func TestOrdersAndTradesAreThoseOfTheDecodedEvents(t *testing.T) {
	r, random, want := newRig(t), traffic.New(1), map[message.Market]Counts{}
	var busiest []byte
	for i, setUp := 0, traffic.SetUp(); i < 4000; i++ {
		var command message.Command
		if i < len(setUp) {
			command = setUp[i]
		} else {
			command = random.Next(r.now)
		}
		events, _ := r.do(command)
		for record := range venue.Records(events) {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			random.Observe(event)
			switch e := event.(type) {
			case *message.Accepted:
				want[e.Market] = Counts{Orders: want[e.Market].Orders + 1, Trades: want[e.Market].Trades}
			case *message.Match:
				want[e.Market], busiest = Counts{Orders: want[e.Market].Orders, Trades: want[e.Market].Trades + 1}, events
			}
		}
	}
	require.Greater(t, len(want), 2)
	require.NotNil(t, busiest)
	for market, got := range r.Read() {
		got.Refusals = 0
		assert.Equal(t, want[market], got, market)
	}
	assert.Zero(t, testing.AllocsPerRun(10, func() { _ = r.Events(0, busiest) }))
}

func TestARefusalCountsUnderItsCommandsMarketIfTheVenueHasIt(t *testing.T) {
	r := newRig(t)
	r.do(&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{
		Market: "M", Rulebook: "brokertec-repo-2024", Clearing: "bilateral", Currency: "EUR", Calendar: "TARGET",
	}}})
	order := func(market message.Market) message.Command {
		return &message.Order{
			Participant: "nobody", ID: 1, Book: message.Book{Market: market, ISIN: "DE0001135275", Tenor: "SN"},
			Side: 1, Kind: message.FillAndStore, Quoted: message.AtRate(unit.Scale), Quantity: 1,
		}
	}
	r.do(order("invented"))
	r.do(&message.Cancel{Participant: "nobody", ID: 1})
	r.do(&message.Unreadable{Cause: "garbled"})
	r.do(&message.GetUsage{Participant: "nobody", Market: "M"})
	events, batch := r.do(order("M"))
	assert.Equal(t, map[message.Market]Counts{"M": {Refusals: 2}, NoMarket: {Refusals: 3}}, r.Read())
	assert.Zero(t, testing.AllocsPerRun(10, func() { _ = r.Events(0, events); r.Commands(batch) }))
}
