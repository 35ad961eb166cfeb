package main

import (
	"encoding/csv"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/unit"
)

func TestPriceEqualsTheReference(t *testing.T) {
	reference, err := os.ReadFile("../../internal/venue/finance/testdata/bonds.csv")
	require.NoError(t, err)
	want, err := csv.NewReader(strings.NewReader(string(reference))).ReadAll()
	require.NoError(t, err)
	got, err := csv.NewReader(strings.NewReader(succeed(t, string(reference), "price", "-"))).ReadAll()
	require.NoError(t, err)
	require.Len(t, got, 401)
	for i, row := range want {
		assert.Equal(t, []string{row[0], row[12], row[13], row[14]}, got[i][:4])
		if i > 0 {
			wantDV01, err := unit.ParsePrice(row[15])
			require.NoError(t, err)
			gotDV01, err := unit.ParsePrice(got[i][4])
			require.NoError(t, err)
			assert.InDelta(t, int64(wantDV01), int64(gotDV01), 1, row[0])
		}
	}
}
