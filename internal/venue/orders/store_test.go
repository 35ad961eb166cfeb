package orders

import (
	"testing"

	"github.com/tenor/tenor/internal/check/storedtest"
)

func TestAStoredBookHasEveryFieldInItsPlace(t *testing.T) {
	storedtest.Check(t, "../testdata/stored-fields.txt", encodeStoredBook, decodeStoredBook)
	storedtest.Check(t, "../testdata/stored-fields.txt", encodeStoredOrder, decodeStoredOrder)
}
