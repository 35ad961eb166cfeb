package history_test

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// traded journals random traffic of every command, and returns its events.
func traded(t *testing.T, seed uint64, commands int) (j *journal.Journal, steps []history.Step) {
	v, source, setUp, random := venue.New(), traffic.New(seed), traffic.SetUp(), rand.New(rand.NewPCG(seed, 1))
	now, data := unit.DateOf(2027, time.March, 22).Midnight().Add(9*time.Hour), make([]byte, 8)
	for seq := range commands {
		now = now.Add(time.Duration(random.IntN(10)) * time.Second)
		var command message.Command
		if seq < len(setUp) {
			command = setUp[seq]
		} else {
			command = source.Next(now)
		}
		record := scenariotest.Record(t, message.Origin{}, command)
		data = append(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(data, uint32(len(record))), uint64(now)), record...)
		for r := range venue.Records(v.Apply(nil, message.Seq(seq+1), now, record)) {
			event, err := message.DecodeEvent(r.Event)
			require.NoError(t, err)
			source.Observe(event)
			steps = append(steps, history.Step{Stamp: r.Stamp, Event: event})
		}
	}
	j, err := journal.Open("venue", tuning.Small(tuning.OnFS(vfs.NewMem(), journal.Options{})))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, j.Close()) })
	require.NoError(t, j.Append(1, commands, data))
	return j, steps
}

// An order's story, added up, must give what the book has of it.
func TestEachOrdersStoryAccountsForWhatRests(t *testing.T) {
	j, steps := traded(t, 1, 1000)
	resting := map[message.OrderNumber]unit.Nominal{}
	var accepted []message.OrderNumber
	for _, s := range steps {
		switch e := s.Event.(type) {
		case *message.Accepted:
			accepted = append(accepted, e.Order)
		case *message.MarketAdded:
			books, err := history.BooksAt(t.Context(), j, replay.Range{}, message.Book{Market: e.Market})
			require.NoError(t, err)
			for _, book := range books.Books {
				for _, o := range book.Orders {
					resting[o.Order] = o.Open
				}
			}
		}
	}
	require.NotEmpty(t, resting)
	fills := 0
	for _, order := range accepted {
		story, err := history.OrderStory(t.Context(), j, replay.Range{}, order)
		require.NoError(t, err)
		open := story[0].Event.(*message.Accepted).Quantity
		for _, s := range story {
			switch e := s.Event.(type) {
			case *message.Amended:
				open = e.Quantity
			case *message.Cancelled:
				open -= e.Quantity
			case *message.Match:
				if e.Package == 0 || e.Package == e.Trade {
					open, fills = open-e.Quantity, fills+1
				}
			}
		}
		require.Equal(t, resting[order], open, "order %d", order)
	}
	require.Greater(t, fills, 10)
}

func TestATradesStoryStartsWithOrdersWhoseStoriesHaveIt(t *testing.T) {
	seen := map[message.Via]int{}
	for seed := range uint64(4) {
		j, steps := traded(t, seed, 1500)
		for _, s := range steps {
			if match, ok := s.Event.(*message.Match); ok && (seen[match.Via] < 5 || match.Package != 0) {
				seen[match.Via]++
				checkTrade(t, j, s, match)
			}
		}
	}
	for _, via := range []message.Via{message.ViaOrderBook, message.ViaQuote, message.ViaBroker} {
		require.NotZero(t, seen[via], via)
	}
}

func checkTrade(t *testing.T, j *journal.Journal, s history.Step, match *message.Match) {
	story, err := history.TradeStory(t.Context(), j, replay.Range{}, match.Trade)
	require.NoError(t, err)
	require.Contains(t, story, s)
	var orders []message.OrderNumber
	for _, s := range story {
		switch e := s.Event.(type) {
		case *message.Accepted:
			orders = append(orders, e.Order)
		case *message.OfferMade:
			orders = append(orders, e.Order)
		}
	}
	want, special := map[message.Via]int{message.ViaOrderBook: 2, message.ViaReversal: 0}[match.Via]
	if !special {
		want = 1
	}
	require.Len(t, orders, want, "trade %d via %s", match.Trade, match.Via)
	for _, order := range orders {
		story, err := history.OrderStory(t.Context(), j, replay.Range{}, order)
		require.NoError(t, err)
		require.Contains(t, story, s)
	}
}
