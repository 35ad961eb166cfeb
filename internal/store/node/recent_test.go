package node

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestRecentEventsRunWithoutAGapToTheEnd(t *testing.T) {
	eventsOf := func(seq message.Seq) []byte { return bytes.Repeat([]byte{byte(seq)}, recentPageBytes/2) }
	r := new(recent)
	held := func(end message.Seq) (count int) {
		var next message.Seq
		r.each(end, func(after, last message.Seq, events []byte) {
			require.True(t, next == 0 || next == after)
			var want []byte
			for seq := after + 1; seq <= last; seq++ {
				want, count = append(want, eventsOf(seq)...), count+1
			}
			require.True(t, bytes.Equal(want, events))
			next = last
		})
		require.True(t, count == 0 || next == end)
		return count
	}
	add := func(from, to message.Seq) {
		for seq := from; seq <= to; seq++ {
			r.add(seq-1, seq, eventsOf(seq))
		}
	}
	add(1, 5)
	require.Equal(t, 5, held(5))
	require.Zero(t, held(6), "the venue is further on")
	add(6, 3*recentPages)
	require.Equal(t, 2*recentPages, held(3*recentPages))
	add(1001, 1003)
	require.Equal(t, 3, held(1003), "only what follows the gap")
}
