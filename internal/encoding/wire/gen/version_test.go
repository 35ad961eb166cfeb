package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A slip would otherwise pass something new for the first version's.
func TestASlipInAVersionIsRefused(t *testing.T) {
	for text, want := range map[string]version{"": 1, "since=2": 2, "since=10": 10} {
		got, err := since(strings.Fields(text))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for _, slip := range []string{"since=1", "since=0", "since=", "since 2", "2", "added=2", "since=2x", "since=2 more", "since=65536"} {
		_, err := since(strings.Fields(slip))
		assert.Error(t, err, slip)
	}
}
