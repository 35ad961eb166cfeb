package sequencer_test

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/sequencer"
)

const twoCommands = "\x07\x00\x00\x00\x00\x00\x00\x00" +
	"\x02\x00\x00\x00" + "\x02\x01\x00\x00\x00\x00\x00\x00" + "ab" +
	"\x01\x00\x00\x00" + "\xff\xff\xff\xff\xff\xff\xff\xff" + "c"

func TestBatchFormat(t *testing.T) {
	r := new(rig).start(t, sequencer.Config{LastSeq: 4, LastTime: 7})
	p := r.NewProducer()
	require.NoError(t, p.Add(258, []byte("ab")))
	require.NoError(t, send(p, -1, []byte("c")))
	require.NoError(t, r.Close())
	require.Equal(t, []sequencer.Batch{{First: 5, Count: 2, Data: []byte(twoCommands)}}, r.batches)
}

func TestCheckNamesTheFault(t *testing.T) {
	data := []byte(twoCommands)
	oversized := make([]byte, 8+12+sequencer.MaxCommandBytes+1)
	binary.LittleEndian.PutUint32(oversized[8:], sequencer.MaxCommandBytes+1)
	for cause, b := range map[string]sequencer.Batch{
		"from number 0":                    {First: 0, Count: 2, Data: data},
		"from number 18446744073709551615": {First: math.MaxUint64, Count: 2, Data: data},
		"hold 0 commands":                  {First: 5, Count: 0, Data: data[:8]},
		"cut short in its header":          {First: 5, Count: 2, Data: data[:7]},
		"command 7 is cut short":           {First: 5, Count: 3, Data: data},
		"13 stray bytes follow command 5":  {First: 5, Count: 1, Data: data},
		"longer than 262144 bytes":         {First: 5, Count: 1, Data: oversized},
	} {
		assert.ErrorContains(t, b.Check(), cause)
	}
	for cut := range data {
		assert.Error(t, sequencer.Batch{First: 5, Count: 2, Data: data[:cut]}.Check())
	}
}

// FuzzBatch holds that Check passes just the batches whose records encode back to Data.
func FuzzBatch(f *testing.F) {
	for count := range 4 {
		f.Add(uint64(5), count, []byte(twoCommands))
		f.Add(uint64(5), count, []byte(twoCommands[:7*count]))
	}
	f.Fuzz(func(t *testing.T, first uint64, count int, data []byte) {
		b := sequencer.Batch{First: Seq(first), Count: count, Data: data}
		records := slices.Collect(b.Records())
		if len(records) == 0 {
			require.Error(t, b.Check())
			return
		}
		encoded := slices.Clone(data[:8])
		at := Time(binary.LittleEndian.Uint64(data))
		for i, r := range records {
			at = max(at, r.Received)
			require.Equal(t, at, r.Time)
			require.Equal(t, b.First+Seq(i), r.Seq)
			encoded = binary.LittleEndian.AppendUint32(encoded, uint32(len(r.Command)))
			encoded = append(binary.LittleEndian.AppendUint64(encoded, uint64(r.Received)), r.Command...)
		}
		numbersFit := first > 0 && first-1 <= math.MaxUint64-uint64(count)
		require.Equal(t, numbersFit && len(records) == count && slices.Equal(encoded, data), b.Check() == nil)
	})
}
