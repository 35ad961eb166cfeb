package wire

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestAWriterAgreesWithAppendingAndStaysInItsRoom(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Uint64().Draw(t, "number")
		text := string(rapid.SliceOfN(rapid.Byte(), 0, rapid.SampledFrom([]int{20, 300}).Draw(t, "longest")).Draw(t, "text"))
		le := binary.LittleEndian
		want := append(binary.AppendUvarint([]byte("old"), n), 1, byte(n))
		want = AppendText(le.AppendUint64(le.AppendUint32(le.AppendUint16(want, uint16(n)), uint32(n)), n), text)

		buffer := bytes.Repeat([]byte{0xaa}, len(want)+rapid.IntRange(0, 20).Draw(t, "spare"))
		b, w := Reserve(append(buffer[:0], "old"...), len(want)-len("old"))
		got := w.Varint(n).Bool(true).Uint8(uint8(n)).Uint16(uint16(n)).Uint32(uint32(n)).Uint64(n).Text(text).Extend(b)
		require.Equal(t, want, got)
		require.Equal(t, bytes.Repeat([]byte{0xaa}, len(buffer)-len(want)), buffer[len(want):])
	})
}

func TestEveryCutOfARecordIsShort(t *testing.T) {
	whole := AppendText([]byte{1, 2, 0, 3, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 0}, string(bytes.Repeat([]byte("x"), 200)))
	for size := range len(whole) + 1 {
		r := NewReader(whole[:size])
		numbers, text := []uint64{uint64(r.Uint8()), uint64(r.Uint16()), uint64(r.Uint32()), r.Uint64()}, r.Text()
		if size < len(whole) {
			assert.ErrorIs(t, r.Finish(), ErrShort, "%d bytes", size)
			assert.Empty(t, text)
			continue
		}
		assert.NoError(t, r.Finish())
		assert.Equal(t, []uint64{1, 2, 3, 4}, numbers)
		assert.Len(t, text, 200)
	}
}

func TestAFalseLengthIsAFault(t *testing.T) {
	for _, length := range []uint64{4, math.MaxUint32, math.MaxInt64, math.MaxInt64 + 1, math.MaxUint64} {
		data := append(binary.AppendUvarint(nil, length), "abc"...)
		count, c := Start(data).Count()
		assert.Zero(t, count)
		assert.ErrorIs(t, c.Err(), ErrShort, "a list of %d", length)

		size, c := Start(data).Uint8()
		size, c = c.Varint(size)
		text, c := c.Text(size)
		assert.Empty(t, text)
		assert.ErrorIs(t, c.Err(), ErrShort, "text of %d", length)
	}
}

func TestTheFirstFaultStands(t *testing.T) {
	value, newer := Start([]byte{7, 7}).EndRecord(1).Uint8()
	assert.Zero(t, value)
	assert.ErrorIs(t, newer.Finish(), ErrNewer)
	_, short := Start([]byte{7}).Uint16()
	assert.ErrorIs(t, short.EndRecord(1).Finish(), ErrShort)
	assert.ErrorIs(t, Start([]byte{7}).EndRecord(0).Finish(), ErrTrailing)
}
