package paged

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAListActsAsASlice(t *testing.T) {
	var list List[int]
	var model []int
	for round, size := range []int{3, 0, pageValues, pageValues + 1, 5, 3*pageValues + 7, 2 * pageValues, 2*pageValues + 1} {
		for len(model) < size {
			model = append(model, round<<20+len(model))
			list.Push(model[len(model)-1])
		}
		if len(model) > size {
			require.Equal(t, model[len(model)-1], list.Pop())
			model = model[:size]
			list.Cut(size)
		}
		require.Equal(t, size, list.Len())
		for place, value := range model {
			require.Equal(t, value, *list.At(place))
		}
	}
}

func TestGrowthMovesOnlyTheFirstPage(t *testing.T) {
	var list List[int]
	for range pageValues {
		list.Push(0)
	}
	first := list.At(0)
	for range 10 * pageValues {
		list.Push(0)
	}
	require.Same(t, first, list.At(0))
}
