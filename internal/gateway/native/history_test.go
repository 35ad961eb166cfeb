package native

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/message"
)

// Each batch is one command, whose bytes are its seq.
func TestHistoryRecallsWholeCommandsOrNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const capacity, markBytes = 4 * marksInHistory, 4
		h := history{ring: make([]byte, capacity)}
		sizes := rapid.OneOf(rapid.IntRange(0, 6), rapid.IntRange(0, capacity+100))
		var batches [][]byte
		for i, size := range rapid.SliceOfN(sizes, 1, 40).Draw(t, "sizes") {
			batches = append(batches, bytes.Repeat([]byte{byte(i + 1)}, size))
			h.add(message.Seq(i+1), batches[i])
		}
		for i := range batches {
			wanted := slices.Concat(batches[i:]...)
			got, last := h.recall(nil, message.Seq(i+1))
			if last == 0 {
				// A mark may join small batches to a large one, and they are forgotten together.
				require.Greater(t, len(wanted)+markBytes, capacity)
				continue
			}
			require.EqualValues(t, len(batches), last)
			require.True(t, bytes.HasSuffix(got, wanted))
			require.True(t, bytes.HasSuffix(slices.Concat(batches...), got))
		}
	})
}
