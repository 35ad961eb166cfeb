package venue_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const million unit.Nominal = 1_000_000

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomOrder(random *rand.Rand, firm message.Participant, id message.ID) *message.Order {
	o := repoOrder(firm, id, pick[message.Market](random, "C", "B", "B", "S"), pick(random, message.Bid, message.Offer),
		pick(random, message.Store, message.FillAndStore, message.FillAndStore, message.FillAndKill, message.FillOrKill))
	o.Quantity, o.Quoted = pick(random, million, 2*million, 2_500_000, 5*million, 9*million), randomLevel(random, o.Market == "S")
	if o.Market == "S" {
		o.Tenor = ""
	} else if random.IntN(4) == 0 {
		o.ISIN, o.Basket = "", "GC"
	}
	switch random.IntN(8) {
	case 0, 1:
		o.Show = message.Some(pick(random, million, 2*million))
	case 2:
		o.MinPart = 2 * million
	case 3:
		o.AllOrNothing = true
	}
	return o
}

func randomLevel(random *rand.Rand, bond bool) message.Quoted {
	step := int64(random.IntN(4)-2) * unit.Scale / 100
	if bond {
		return message.AtPrice(unit.Price(100*unit.Scale + step))
	}
	return message.AtRate(unit.Rate(step))
}

func randomCommand(random *rand.Rand, l *ledger) message.Command {
	firm, id := pick[message.Participant](random, "P", "Q", "R"), message.ID(1+random.IntN(12))
	number := max(l.lastTrade, 4) - message.TradeNumber(random.IntN(4))
	switch roll := random.IntN(100); {
	case roll < 55:
		return randomOrder(random, firm, id)
	case roll < 63:
		return &message.Amend{Participant: firm, ID: id, Quoted: randomLevel(random, random.IntN(4) == 0)}
	case roll < 70:
		return &message.Amend{Participant: firm, ID: id, Quantity: message.Some(pick(random, million, 4*million, 12*million))}
	case roll < 75:
		return &message.Cancel{Participant: firm, ID: id}
	case roll < 81:
		return &message.RejectMatch{Participant: firm, Trade: number}
	case roll < 88 && l.trades[number] != nil:
		t := l.trades[number]
		return &message.Allocate{Participant: t.Seller, Trade: number, Securities: []message.Holding{{ISIN: bund, Nominal: t.Quantity}}}
	case roll < 92:
		return &message.SetCredit{
			Participant: firm, Counterparty: pick[message.Participant](random, "P", "Q", "R"), Market: pick[message.Market](random, "B", "S"),
			Blocked: random.IntN(6) == 0, Limit: message.Some(pick(random, 3*million, 12*million, 40*million)),
		}
	case roll < 97:
		return &message.Reinstate{Participant: firm}
	}
	return pick[message.Command](random, &message.Suspend{Participant: firm}, &message.KillSwitch{Participant: firm},
		&message.CancelAll{Participant: firm}, &message.SetPrice{ISIN: bund, CleanPrice: unit.Price(100+random.IntN(9)) * unit.Scale})
}

// ledger follows the events alone, and fails when they do not add up.
type ledger struct {
	t         *testing.T
	open      map[orderKey]unit.Nominal
	trades    map[message.TradeNumber]*liveTrade
	limits    map[creditKey]unit.Nominal
	lastTrade message.TradeNumber
	seen      map[string]int
}

type orderKey struct {
	firm message.Participant
	id   message.ID
}

type creditKey struct {
	by, of message.Participant
	market message.Market
}

type liveTrade struct {
	*message.Match
	confirmed unit.Nominal
	ends      unit.Date
}

func (l *ledger) follow(event message.Event, now unit.Time) {
	l.seen[event.Type()]++
	switch e := event.(type) {
	case *message.Accepted:
		require.Zero(l.t, l.open[orderKey{e.Participant, e.ID}], "an id is live twice")
		l.open[orderKey{e.Participant, e.ID}] = e.Quantity
	case *message.Amended:
		l.open[orderKey{e.Participant, e.ID}] = e.Quantity
	case *message.Cancelled:
		l.seen[e.Reason.String()]++
		require.Equal(l.t, l.open[orderKey{e.Participant, e.ID}], e.Quantity, "quantity is not conserved")
		delete(l.open, orderKey{e.Participant, e.ID})
	case *message.Match:
		l.match(e, now)
	case *message.Confirmation:
		t := l.trades[e.Trade]
		t.confirmed += e.Nominal
		t.ends = max(t.ends, e.SettlementDate)
		require.LessOrEqual(l.t, t.confirmed, t.Quantity, "confirmed twice")
		require.GreaterOrEqual(l.t, now, t.UnwindUntil)
	case *message.Void:
		require.Zero(l.t, l.trades[e.Trade].confirmed, "a confirmed trade is void")
		delete(l.trades, e.Trade)
	case *message.CreditSet:
		if l.limits[creditKey{e.Participant, e.Counterparty, e.Market}] = e.Limit.Value; e.Blocked {
			l.limits[creditKey{e.Participant, e.Counterparty, e.Market}] = 0
		}
	}
}

func (l *ledger) match(e *message.Match, now unit.Time) {
	require.Equal(l.t, l.lastTrade+1, e.Trade)
	require.GreaterOrEqual(l.t, e.Quantity, million)
	l.lastTrade, l.trades[e.Trade] = e.Trade, &liveTrade{Match: e, ends: e.End}
	for _, key := range []orderKey{{e.Buyer, e.BidID}, {e.Seller, e.OfferID}} {
		l.open[key] -= e.Quantity
		require.GreaterOrEqual(l.t, l.open[key], unit.Nominal(0), "an order is overfilled")
	}
	var used unit.Nominal
	for _, t := range l.trades {
		samePair := t.Buyer == e.Buyer && t.Seller == e.Seller || t.Buyer == e.Seller && t.Seller == e.Buyer
		if samePair && t.Market == e.Market && (t.ends > now.Date() || t.Match == e) {
			used += t.Quantity
		}
	}
	for _, key := range []creditKey{{e.Buyer, e.Seller, e.Market}, {e.Seller, e.Buyer, e.Market}} {
		if limit, limited := l.limits[key]; limited {
			require.LessOrEqual(l.t, used, limit, "trade %d breaks credit", e.Trade)
			if used == limit {
				l.seen["line used up"]++
			}
		}
	}
}

func TestRandomTradingKeepsItsInvariantsAndSurvivesSnapshots(t *testing.T) {
	seen, steps := map[string]int{}, newHarness(t).steps
	for seed := range uint64(30) {
		random, h := rand.New(rand.NewPCG(seed, 0)), harnessFor(t, steps)
		l := &ledger{t: t, open: map[orderKey]unit.Nominal{}, trades: map[message.TradeNumber]*liveTrade{}, limits: map[creditKey]unit.Nominal{}, seen: seen}
		for range 1200 {
			if h.now = h.now.Add(time.Duration(random.IntN(30)) * time.Second); random.IntN(200) == 0 {
				h.now = (h.now.Date() + 1).Midnight().Add(9 * time.Hour)
			}
			for _, event := range h.send(randomCommand(random, l)) {
				l.follow(event, h.now)
			}
			h.venue.Depths("C", "", 1, 0, func(_ message.Book, d *message.Depth) {
				require.True(t, len(d.Bids) == 0 || len(d.Offers) == 0 || d.Bids[0].Level >= d.Offers[0].Level, "a cleared book is crossed")
			})
		}
		h.now = h.now.Add(24 * time.Hour)
		for _, event := range h.send(&message.Tick{}) {
			l.follow(event, h.now)
		}
		for key, open := range l.open {
			require.Zero(t, open, "seed %d: %v outlived the close", seed, key)
		}
		checkSnapshots(t, h.steps, 60)
	}
	for _, what := range []string{"confirmation", "allocated", "void", "amended", "line used up", "unfilled", "below_minimum", "crossed", "self_match", "match_rejected", "end_of_day"} {
		assert.Greater(t, seen[what], 10, "the workload hardly reaches %s", what)
	}
}

func TestTheOrderPathAllocatesNothing(t *testing.T) {
	h := newHarness(t)
	var records [][]byte
	for _, market := range []message.Market{"C", "B"} {
		for _, command := range []message.Command{
			repoOrder("P", 1, market, message.Offer, message.FillAndStore),
			&message.Amend{Participant: "P", ID: 1, Quantity: message.Some(9 * million)},
			repoOrder("P", 1, market, message.Offer, message.FillAndStore), // refused
			repoOrder("Q", 1, market, message.Bid, message.FillAndKill),
			&message.Cancel{Participant: "P", ID: 1},
		} {
			records = append(records, command.Append(message.Origin{}.Append(nil)))
		}
	}
	var types []string
	for _, record := range records[:5] {
		types = append(types, outcome(h.apply(record))...)
	}
	require.Equal(t, []string{"accepted", "amended", "rejected duplicate_id", "accepted", "match", "confirmation", "cancelled"}, types)
	events := make([]byte, 0, 4096)
	// The tables of live trades grow now and then, which rounds to nothing.
	assert.Zero(t, testing.AllocsPerRun(2000, func() {
		for _, record := range records {
			events = h.venue.Apply(events[:0], 1, h.now, record)
		}
	}))
}
