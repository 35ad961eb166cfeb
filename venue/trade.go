package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// trade lives from its match until it is void, or is confirmed and its end or
// settlement date has begun.
type trade struct {
	number        message.TradeNumber
	key           bookKey
	buyer, seller FirmID
	bid, offer    orderName
	level         unit.Level
	quantity      unit.Nominal
	dirty         unit.Price // of a specific security, at the match
	collateral    []holding  // once a seller has allocated
	delivery      unit.Date
	matchedAt     unit.Time
	unwindUntil   unit.Time // zero if there is no unwind period
	ends          unit.Time
	confirmed     bool
	usesCredit    bool
}

// orderName has the number too, because a firm may use an id again.
type orderName struct {
	id     message.ID
	number message.OrderNumber
}

// holding is an amount of a security at a dirty price.
type holding struct {
	security securityID
	nominal  unit.Nominal
	dirty    unit.Price
}

func (t *trade) involves(f *firm) bool { return t.buyer == f.id || t.seller == f.id }

func (v *Venue) marketOf(t *trade) *market { return v.markets[t.key.market-1] }

func (v *Venue) partiesOf(t *trade) message.Parties {
	return message.Parties{Buyer: v.firms[t.buyer-1].name, Seller: v.firms[t.seller-1].name}
}

func (v *Venue) toParties(t *trade, flags Flags) Audience {
	if m := v.marketOf(t); m.terms.DiscloseNames.Or(m.bilateral) {
		flags |= Disclosed
	}
	return Audience{First: t.buyer, Second: t.seller, Flags: flags}
}

// tradeOf finds a trade for one of its parties. To anyone else there is none.
func (v *Venue) tradeOf(f *firm, number message.TradeNumber) (*trade, refusal) {
	if t := v.trades.byNumber[number]; t != nil && t.involves(f) {
		return t, done
	}
	return nil, refuseNumber(message.CauseUnknownTrade, number)
}

func (v *Venue) setTradeTimers(t *trade) {
	if t.unwindUntil > v.now {
		v.setTimer(t.unwindUntil, unwindEnds, uint64(t.number))
	}
	v.setTimer(t.ends, tradeEnds, uint64(t.number))
}

// endTrade frees the credit of a trade whose last date has begun. One that still
// waits for its collateral stays: the seller is not let out of it.
func (v *Venue) endTrade(number message.TradeNumber) {
	if t := v.trades.byNumber[number]; t != nil {
		v.releaseCredit(t)
		if t.confirmed {
			v.trades.remove(t)
		}
	}
}

func (v *Venue) void(t *trade, reason message.Ending) {
	v.emit(v.toParties(t, Tape), &message.Void{Trade: t.number, Market: v.marketOf(t).name, Reason: reason})
	v.releaseCredit(t)
	v.trades.remove(t)
}

// tradeTable holds the live trades, and reuses the memory of ended ones.
type tradeTable struct {
	byNumber map[message.TradeNumber]*trade
	spare    []*trade
}

func (table *tradeTable) add(number message.TradeNumber) *trade {
	if len(table.spare) == 0 {
		block := make([]trade, 256)
		for i := range slices.Backward(block) {
			table.spare = append(table.spare, &block[i])
		}
	}
	t := table.spare[len(table.spare)-1]
	table.spare = table.spare[:len(table.spare)-1]
	table.byNumber[number] = t
	return t
}

func (table *tradeTable) remove(t *trade) {
	delete(table.byNumber, t.number)
	*t = trade{}
	table.spare = append(table.spare, t)
}

// inOrder returns some trades, lowest number first.
func (table *tradeTable) inOrder(chosen func(*trade) bool) (trades []*trade) {
	for _, t := range table.byNumber { // sorted below
		if chosen(t) {
			trades = append(trades, t)
		}
	}
	slices.SortFunc(trades, func(a, b *trade) int { return cmp.Compare(a.number, b.number) })
	return trades
}
