package trades

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/message"
)

func TestTheTradeTableActsAsAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table table
		var last message.TradeNumber
		model := map[message.TradeNumber]*Trade{}
		for _, adds := range rapid.SliceOfN(rapid.Bool(), 0, 120).Draw(t, "steps") {
			if numbers := slices.Sorted(maps.Keys(model)); adds || len(numbers) == 0 {
				last++
				model[last] = table.add(last)
			} else {
				gone := rapid.SampledFrom(numbers).Draw(t, "gone")
				table.remove(model[gone])
				delete(model, gone)
			}
			var inOrder []*Trade
			for number := range last + 2 {
				require.True(t, table.find(number) == model[number], "trade %d", number)
				if model[number] != nil {
					inOrder = append(inOrder, model[number])
				}
			}
			require.True(t, slices.Equal(inOrder, table.all()))
			require.LessOrEqual(t, table.slots.Len(), 2*len(model)+1)
		}
	})
}
