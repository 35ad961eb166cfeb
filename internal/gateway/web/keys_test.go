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
