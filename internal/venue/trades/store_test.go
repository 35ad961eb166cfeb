package trades

import (
	"testing"

	"github.com/tenor/tenor/internal/check/storedtest"
)

func TestAStoredTradeHasEveryFieldInItsPlace(t *testing.T) {
	storedtest.Check(t, "../testdata/stored-fields.txt", encodeStoredTrade, decodeStoredTrade)
}
