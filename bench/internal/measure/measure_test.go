package measure

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheMedian(t *testing.T) {
	assert.InDelta(t, 2, Median([]float64{9, 1, 2}), 0)
	assert.InDelta(t, 3, Median([]float64{9, 4, 1, 2}), 0)
}
