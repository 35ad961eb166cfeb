package table

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAPlainCellStartsNoFormula(t *testing.T) {
	require.True(t, isPlain("2027-01-12"))
	for c := range rune(256) {
		for _, cell := range []string{string(c), string(c) + "=1", "a" + string(c) + "=1"} {
			require.False(t, isPlain(cell) && formulaStart.MatchString(cell), "%q", cell)
		}
	}
}
