package web

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
)

func TestAUsersLastTenThousandKeysAreKeptAndNoMoreThanOneOther(t *testing.T) {
	keys := newKeyTable()
	send := func(n message.Number) { keys.add(use{mark: mark(n) << commandBits, number: n}) }
	knows := func(n message.Number) bool {
		u, found := keys.find(mark(n) << commandBits)
		return found && u.number == n
	}
	for n := range message.Number(25_000) {
		send(n + 1)
	}
	send(25_001) // which is abandoned, and must cost no other key its place
	keys.settle(25_000)

	assert.False(t, knows(25_001))
	assert.True(t, knows(25_000))
	assert.True(t, knows(15_001))
	assert.False(t, knows(14_999))
	assert.LessOrEqual(t, len(keys.uses), 10_001)
}

// A mark is read back from journals that older versions wrote. These digits are from sha256sum.
func TestAMarkIsTheStartOfTwoHashes(t *testing.T) {
	const ofKey, ofCommand = 0xa7937b64b8, 0x122d62 // of "first", and of the bytes 17 00 01 41
	assert.Equal(t, mark(ofKey<<24|ofCommand), markOf("first", &message.CancelAll{Participant: "A"}))
}
