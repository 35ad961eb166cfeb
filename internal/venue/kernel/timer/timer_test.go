package timer

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/unit"
)

func TestTimersFireInSortedOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var queue Queue
		var sorted []Timer
		small := rapid.IntRange(0, 3)
		for _, add := range rapid.SliceOfN(rapid.Bool(), 0, 200).Draw(t, "steps") {
			if add || len(sorted) < 5 {
				timer := Timer{unit.Time(small.Draw(t, "due")), Kind(1 + small.Draw(t, "kind")), uint64(small.Draw(t, "subject"))}
				queue.Add(timer)
				sorted = append(sorted, timer)
				continue
			}
			slices.SortFunc(sorted, func(a, b Timer) int {
				return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Subject, b.Subject))
			})
			require.True(t, queue.HasDue(sorted[0].Due))
			require.False(t, queue.HasDue(sorted[0].Due-1))
			require.Equal(t, sorted[0], queue.Next())
			require.Equal(t, sorted[0], queue.Pop())
			sorted = sorted[1:]
		}
	})
}
