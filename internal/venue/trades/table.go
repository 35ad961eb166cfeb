package trades

import (
	"cmp"
	"iter"
	"slices"

	"github.com/tenor/tenor/message"
)

// table holds the live trades in the order of their numbers, and reuses the
// memory of ended ones. Those leave gaps, until there are enough to close.
type table struct {
	slots []slot
	live  int
	spare []*Trade
}

type slot struct {
	number message.TradeNumber
	trade  *Trade // nil in a gap
}

// add returns a zero trade, whose number must be the highest yet.
func (b *table) add(number message.TradeNumber) *Trade {
	if len(b.spare) == 0 {
		block := make([]Trade, 256)
		for i := range slices.Backward(block) {
			b.spare = append(b.spare, &block[i])
		}
	}
	t := b.spare[len(b.spare)-1]
	b.spare = b.spare[:len(b.spare)-1]
	t.Number = number
	b.slots = append(b.slots, slot{number, t})
	b.live++
	return t
}

// find returns a live trade, or nil.
func (b *table) find(number message.TradeNumber) *Trade {
	if s := b.slotOf(number); s != nil {
		return s.trade
	}
	return nil
}

func (b *table) slotOf(number message.TradeNumber) *slot {
	slots := b.slots
	if len(slots) == 0 {
		return nil
	}
	// Counting back from the newest finds any trade since gaps were last closed.
	last := uint64(len(slots) - 1)
	if back := uint64(slots[last].number - number); back <= last && slots[last-back].number == number {
		return &slots[last-back]
	}
	at, found := slices.BinarySearchFunc(slots, number, byNumber)
	if !found {
		return nil
	}
	return &slots[at]
}

func (b *table) remove(t *Trade) {
	b.slotOf(t.Number).trade = nil
	b.live--
	if b.live < len(b.slots)/2 {
		b.slots = slices.DeleteFunc(b.slots, func(s slot) bool { return s.trade == nil })
	}
	*t = Trade{}
	b.spare = append(b.spare, t)
}

// inOrder returns some trades, lowest number first.
func (b *table) inOrder(chosen func(*Trade) bool) (trades []*Trade) {
	for _, s := range b.slots {
		if s.trade != nil && chosen(s.trade) {
			trades = append(trades, s.trade)
		}
	}
	return trades
}

// after goes through the trades that are numbered above one, lowest first.
func (b *table) after(number message.TradeNumber) iter.Seq[*Trade] {
	return func(yield func(*Trade) bool) {
		at, _ := slices.BinarySearchFunc(b.slots, number+1, byNumber)
		for _, s := range b.slots[at:] {
			if s.trade != nil && !yield(s.trade) {
				return
			}
		}
	}
}

// downFrom goes through the trades that are numbered up to one, highest first.
func (b *table) downFrom(number message.TradeNumber) iter.Seq[*Trade] {
	return func(yield func(*Trade) bool) {
		end, _ := slices.BinarySearchFunc(b.slots, number+1, byNumber)
		for _, s := range slices.Backward(b.slots[:end]) {
			if s.trade != nil && !yield(s.trade) {
				return
			}
		}
	}
}

func byNumber(s slot, number message.TradeNumber) int { return cmp.Compare(s.number, number) }

func (b *table) all() []*Trade { return b.inOrder(func(*Trade) bool { return true }) }
