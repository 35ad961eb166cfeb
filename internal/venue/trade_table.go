package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
)

// tradeTable holds the live trades in the order of their numbers, and reuses the
// memory of ended ones. Those leave gaps, until there are enough to close.
type tradeTable struct {
	slots []tradeSlot
	live  int
	spare []*trade
}

type tradeSlot struct {
	number message.TradeNumber
	trade  *trade // nil in a gap
}

// add returns a zero trade, whose number must be the highest yet.
func (table *tradeTable) add(number message.TradeNumber) *trade {
	t := table.blank()
	t.number = number
	table.keep(t)
	return t
}

// blank returns a zero trade that is not yet in the table.
func (table *tradeTable) blank() *trade {
	if len(table.spare) == 0 {
		block := make([]trade, 256)
		for i := range slices.Backward(block) {
			table.spare = append(table.spare, &block[i])
		}
	}
	t := table.spare[len(table.spare)-1]
	table.spare = table.spare[:len(table.spare)-1]
	return t
}

func (table *tradeTable) keep(t *trade) {
	table.slots = append(table.slots, tradeSlot{t.number, t})
	table.live++
}

// find returns a live trade, or nil.
func (table *tradeTable) find(number message.TradeNumber) *trade {
	if s := table.slotOf(number); s != nil {
		return s.trade
	}
	return nil
}

func (table *tradeTable) slotOf(number message.TradeNumber) *tradeSlot {
	slots := table.slots
	if len(slots) == 0 {
		return nil
	}
	// Counting back from the newest finds any trade since gaps were last closed.
	last := uint64(len(slots) - 1)
	if back := uint64(slots[last].number - number); back <= last && slots[last-back].number == number {
		return &slots[last-back]
	}
	at, found := slices.BinarySearchFunc(slots, number, func(s tradeSlot, n message.TradeNumber) int { return cmp.Compare(s.number, n) })
	if !found {
		return nil
	}
	return &slots[at]
}

func (table *tradeTable) remove(t *trade) {
	table.slotOf(t.number).trade = nil
	if table.live--; table.live < len(table.slots)/2 {
		table.slots = slices.DeleteFunc(table.slots, func(s tradeSlot) bool { return s.trade == nil })
	}
	*t = trade{}
	table.spare = append(table.spare, t)
}

// inOrder returns some trades, lowest number first.
func (table *tradeTable) inOrder(chosen func(*trade) bool) (trades []*trade) {
	for _, s := range table.slots {
		if s.trade != nil && chosen(s.trade) {
			trades = append(trades, s.trade)
		}
	}
	return trades
}

func (table *tradeTable) all() []*trade { return table.inOrder(func(*trade) bool { return true }) }
