package grown

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/wire"
)

func read[Record any](t *testing.T, decode func(wire.Cursor, *Record) wire.Cursor, from wire.Cursor) (record Record) {
	require.NoError(t, decode(from, &record).Finish())
	return record
}

var oldest = first{partOfFirst{"a"}, []partOfFirst{{"b"}, {"c"}}, 7}

func TestOldBytesAreWrittenAndReadAsTheyWere(t *testing.T) {
	old := encodeFirst(nil, &oldest)
	same := third{partOfThird{name: "a"}, []partOfThird{{name: "b"}, {name: "c"}}, 7}
	assert.Equal(t, old, encodeThird(nil, &same))
	assert.Equal(t, same, read(t, decodeThird, wire.Start(old)))
}

func TestAddedFieldsComeLastAndAreCounted(t *testing.T) {
	assert.Equal(t, []byte{
		0b111101, 1, 'a', 7, 0, // a mask for all but the items, and then name and last
		2, 1, 'n', // note
		0,          // urgent
		3, 1, 9, 0, // sizes
	}, encodeThird(nil, &third{partOfThird{[]uint16{9}, "n", "a", true}, nil, 7}))
}

func TestEachReleaseReadsWhatItKnows(t *testing.T) {
	long := strings.Repeat("n", 200) // so that its size takes two bytes
	newest := third{partOfThird{[]uint16{1}, "n", "a", true}, []partOfThird{{[]uint16{2, 3}, long, "b", true}, {[]uint16{4}, "", "c", false}}, 7}
	data := encodeThird(nil, &newest)
	assert.Equal(t, newest, read(t, decodeThird, wire.Start(data)))
	assert.Equal(t, second{partOfSecond{"n", "a", true}, []partOfSecond{{long, "b", true}, {name: "c"}}, 7}, read(t, decodeSecond, wire.StartLenient(data)))
	assert.Equal(t, oldest, read(t, decodeFirst, wire.StartLenient(data)))

	assert.ErrorIs(t, decodeSecond(wire.Start(data), new(second)).Finish(), wire.ErrNewer)
	for size := range data {
		assert.ErrorIs(t, decodeFirst(wire.StartLenient(data[:size]), new(first)).Finish(), wire.ErrShort, "%d bytes", size)
	}
}

func TestASecondReleaseWritesWhatAThirdReads(t *testing.T) {
	data := encodeSecond(nil, &second{partOfSecond: partOfSecond{"n", "a", true}})
	assert.Equal(t, third{partOfThird: partOfThird{nil, "n", "a", true}}, read(t, decodeThird, wire.Start(data)))
}
