package journal

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBatchesThatAreReadAheadAreThoseWritten(t *testing.T) {
	j, err := Open(t.TempDir(), Options{})
	require.NoError(t, err)
	const batches = 60
	dataOf := func(seq Seq) []byte { return bytes.Repeat([]byte{byte(seq)}, windowBytes/10) }
	for seq := Seq(1); seq <= batches; seq++ {
		require.NoError(t, j.Append(seq, 1, dataOf(seq)))
	}
	for _, stop := range []Seq{1, 25, batches} {
		var last Seq
		for b, err := range j.Batches(1) {
			require.NoError(t, err)
			last++
			require.Equal(t, last, b.First)
			require.True(t, bytes.Equal(dataOf(last), b.Data))
			if last == stop {
				break
			}
		}
		require.Equal(t, stop, last)
	}
	require.NoError(t, j.Check())

	var failure error
	for b, err := range j.Batches(1) {
		if failure = err; b.First == 1 {
			require.NoError(t, j.Close())
		}
	}
	require.ErrorIs(t, failure, ErrClosed)
}
