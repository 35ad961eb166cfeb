package refdata

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestPartsKeepTheItemsInOrderAndEachFitsACommand(t *testing.T) {
	whole := &message.Import{DryRun: true, Baskets: []message.AddBasket{{Basket: "B", ISINs: slices.Repeat([]message.ISIN{"DE0001102580"}, maxBasketSecurities)}}}
	calendars := holiday.Names()
	for i := range 20_000 {
		whole.Securities = append(whole.Securities, message.Security{ISIN: "DE0001102580", Coupon: unit.Rate(i), Calendar: message.Calendar(calendars[i%len(calendars)])})
		whole.Fixings = append(whole.Fixings, message.SetFixing{Date: unit.Date(i)})
	}
	library, err := rulebook.Load("")
	require.NoError(t, err)
	parts, err := Split(whole, "b")
	require.NoError(t, err)
	joined := &message.Import{DryRun: true}
	for i, part := range parts {
		require.NoError(t, library.Expand(part, rules.Newest))
		assert.LessOrEqual(t, len(part.Append(nil)), frame.MaxCommandBytes)
		assert.True(t, part.DryRun && part.Batch == "b" && int(part.Part) == i+1 && int(part.Parts) == len(parts), "part %d", i+1)
		joined.Securities, joined.Baskets = append(joined.Securities, part.Securities...), append(joined.Baskets, part.Baskets...)
		joined.Fixings = append(joined.Fixings, part.Fixings...)
	}
	assert.True(t, slices.Equal(whole.Append(nil), joined.Append(nil)))
}

func TestTheLimitsOfAnImport(t *testing.T) {
	small := &message.Import{Fixings: make([]message.SetFixing, 2)}
	parts, err := Split(small, "b")
	require.NoError(t, err)
	assert.Equal(t, []*message.Import{{Fixings: small.Fixings}}, parts)

	_, err = Split(&message.Import{Fixings: make([]message.SetFixing, 250_001)}, "b")
	require.ErrorContains(t, err, "at most 250000")
	large := message.AddBasket{ISINs: slices.Repeat([]message.ISIN{"DE0001102580"}, 10_000)}
	_, err = Split(&message.Import{Baskets: slices.Repeat([]message.AddBasket{large}, 101)}, "b")
	require.ErrorContains(t, err, "take 101 commands")
	_, err = batchOf(Baskets, "basket,markets,isin\n"+strings.Repeat("G,M,DE0001102580\n", 15_001)).Command()
	require.ErrorContains(t, err, "f:2: G has 15001 securities")

	answer := message.Imported{Unchanged: slices.Repeat([]message.ItemNumber{venue.MaxImportItems}, venue.MaxImportItems)}
	assert.Less(t, len(answer.Append(nil))+1024, frame.MaxServerBytes, "the answer must fit a frame")
}
