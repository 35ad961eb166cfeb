package audit

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestOnlyAFirmWithVeryManyOrdersMayHearOfTheCloseLate(t *testing.T) {
	for orders, isFault := range map[int]bool{10_000: true, 10_001: false} {
		a := New()
		for i := range orders {
			require.NoError(t, a.enter(&message.Accepted{Participant: "A", ID: message.ID(i + 1), Book: message.Book{Market: "M"}, Quantity: 5}))
		}
		assert.Equal(t, isFault, a.checkEmpty(&message.MarketPhase{Market: "M", Phase: message.PhaseClosed}) != nil)
	}
}
