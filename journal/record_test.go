package journal

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (r record) encoded() (key, value []byte) {
	key, value = make([]byte, pairKeySize), make([]byte, recordHeaderSize+len(r.Data))
	r.encode(key, value)
	return key, value
}

var (
	sampleRecord     = record{Batch{Term: 1, Index: 2, First: 5, Count: 3, Data: []byte("repo")}, chainHash{0xaa}}
	sampleStatus     = status{reach{9, Point{1, 1, 2, chainHash{0xbb}}, Point{1, 1, 4, chainHash{0xaa}}, Chain(Point{Hash: chainHash{0xaa}}, sampleRecord.Batch), true}, []byte("vote")}
	sampleCheckpoint = Checkpoint{Seq: 6, Digest: 0x1122}
	sampleSnapshot   = snapshotHeader{seq: 6, generation: 2, size: 300, checksum: 0x33}
)

func sampleSlot() []byte {
	var s slot
	s.encode(sampleStatus.reach)
	return s[:]
}

// The expected bytes follow docs/journal.md. Changing them takes a new format version.
func TestFormatIsPinned(t *testing.T) {
	show := func(key, value []byte) string { return hex.EncodeToString(key) + " " + hex.EncodeToString(value) }
	assert.Equal(t, "6200000000000000050000000000000002 e36d5110000000000000000100000003aa000000000000000000000000000000000000000000000000000000000000007265706f",
		show(sampleRecord.encoded()))
	assert.Equal(t, "630000000000000006 87c6d7f90000000000001122", show(sampleCheckpoint.encode()))
	assert.Equal(t, "730000000000000006 1e85f9f40000000000000002000000000000012c00000033", show(sampleSnapshot.encode()))
	const reach = "0000000000000009" +
		"000000000000000100000000000000010000000000000002bb00000000000000000000000000000000000000000000000000000000000000" +
		"000000000000000100000000000000010000000000000004aa00000000000000000000000000000000000000000000000000000000000000" +
		"000000000000000200000000000000010000000000000007d6bb19d2fc7ea1b9d891ab2387d9d4bb33edad26093432d46d4cb7ca32fc47ea" +
		"01"
	assert.Equal(t, "6d0000000000000000 82c02cae"+reach+"766f7465", show(sampleStatus.encode()))
	assert.Equal(t, "dc08f85054454e4f524a4e4c00000001"+reach+strings.Repeat("00", 63), hex.EncodeToString(sampleSlot()))
}

// FuzzDecoders demands that no input panics, and that whatever decodes encodes to the same bytes.
func FuzzDecoders(f *testing.F) {
	add := func(key, value []byte) { f.Add(key, value[checksumSize:]) }
	add(sampleRecord.encoded())
	add(sampleCheckpoint.encode())
	add(sampleSnapshot.encode())
	add(sampleStatus.encode())
	add([]byte{}, sampleSlot())
	f.Fuzz(func(t *testing.T, key, body []byte) {
		// A sealed copy gets past the checksum.
		for _, value := range [][]byte{body, seal(key, body)} {
			requireSame := func(k, v []byte) { require.Equal(t, [][]byte{key, value}, [][]byte{k, v}) }
			if r, err := decodeRecord(key, value); err == nil {
				requireSame(r.encoded())
				require.GreaterOrEqual(t, r.next().first, r.First)
			}
			if c, err := decodeCheckpoint(key, value); err == nil {
				requireSame(c.encode())
			}
			if h, err := decodeSnapshotHeader(key, value); err == nil {
				requireSame(h.encode())
			}
			if s, err := decodeStatus(key, value); err == nil {
				requireSame(s.encode())
			}
			var s, again slot
			copy(s[:], value)
			if h, err := s.decode(); err == nil {
				again.encode(h)
				require.Equal(t, s[checksumSize:slotHeaderSize+reachSize], again[checksumSize:slotHeaderSize+reachSize])
			}
		}
	})
}
