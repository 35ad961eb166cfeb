package unit_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/unit"
)

func TestAFactorIsPositiveAndAtMostAThousand(t *testing.T) {
	for text, want := range map[string]unit.Factor{"0.0000000001": 1, "1.25": 12_500_000_000, "1000": unit.MaxFactor} {
		var got unit.Factor
		require.NoError(t, got.UnmarshalText([]byte(text)))
		assert.Equal(t, want, got)
		assert.Equal(t, text, got.String())
		written, err := got.MarshalText()
		require.NoError(t, err)
		assert.Equal(t, text, string(written))
	}
	for _, text := range []string{"0", "-0.0", "-1", "1000.0000000001"} {
		_, err := unit.ParseFactor(text)
		assert.ErrorContains(t, err, "out of range (0.0000000001 to 1000)", text)
	}
}
