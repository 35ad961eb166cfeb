package trades

import (
	"iter"
	"slices"
	"sort"

	"github.com/tenor/tenor/internal/venue/kernel/paged"
	"github.com/tenor/tenor/message"
)

// table holds the live trades in the order of their numbers, and reuses the
// memory of ended ones. Those leave gaps, until there are enough to close.
type table struct {
	slots paged.List[slot]
	live  int
	spare paged.List[*Trade]
}

type slot struct {
	number message.TradeNumber
	trade  *Trade // nil in a gap
}

// add returns a zero trade, whose number must be the highest yet.
func (b *table) add(number message.TradeNumber) *Trade {
	if b.spare.Len() == 0 {
		block := make([]Trade, 256)
		for i := range slices.Backward(block) {
			b.spare.Push(&block[i])
		}
	}
	t := b.spare.Pop()
	t.Number = number
	b.slots.Push(slot{number, t})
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
	last := b.slots.Len() - 1
	if last < 0 {
		return nil
	}
	// Counting back from the newest finds any trade since gaps were last closed.
	if back := uint64(b.slots.At(last).number - number); back <= uint64(last) {
		if s := b.slots.At(last - int(back)); s.number == number {
			return s
		}
	}
	if at := b.upTo(number) - 1; at >= 0 && b.slots.At(at).number == number {
		return b.slots.At(at)
	}
	return nil
}

// upTo returns how many slots have a number that is no higher than one.
func (b *table) upTo(number message.TradeNumber) int {
	return sort.Search(b.slots.Len(), func(at int) bool { return b.slots.At(at).number > number })
}

func (b *table) remove(t *Trade) {
	b.slotOf(t.Number).trade = nil
	b.live--
	if b.live < b.slots.Len()/2 {
		b.closeGaps()
	}
	*t = Trade{}
	b.spare.Push(t)
}

func (b *table) closeGaps() {
	kept := 0
	for at := range b.slots.Len() {
		if s := b.slots.At(at); s.trade != nil {
			*b.slots.At(kept) = *s
			kept++
		}
	}
	b.slots.Cut(kept)
}

// inOrder returns some trades, lowest number first.
func (b *table) inOrder(chosen func(*Trade) bool) (trades []*Trade) {
	for at := range b.slots.Len() {
		if t := b.slots.At(at).trade; t != nil && chosen(t) {
			trades = append(trades, t)
		}
	}
	return trades
}

// after goes through the trades that are numbered above one, lowest first.
func (b *table) after(number message.TradeNumber) iter.Seq[*Trade] {
	return func(yield func(*Trade) bool) {
		for at := b.upTo(number); at < b.slots.Len(); at++ {
			if t := b.slots.At(at).trade; t != nil && !yield(t) {
				return
			}
		}
	}
}

// downFrom goes through the trades that are numbered up to one, highest first.
func (b *table) downFrom(number message.TradeNumber) iter.Seq[*Trade] {
	return func(yield func(*Trade) bool) {
		for at := b.upTo(number) - 1; at >= 0; at-- {
			if t := b.slots.At(at).trade; t != nil && !yield(t) {
				return
			}
		}
	}
}

func (b *table) all() []*Trade { return b.inOrder(func(*Trade) bool { return true }) }
