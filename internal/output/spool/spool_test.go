package spool

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fill adds records that start with their rank, and returns them as a stable sort has them.
func fill(s *Spool, count int, rank func(i int) int) (want []string) {
	const rankBytes = 4
	for i := range count {
		record := fmt.Sprintf("%04d %d %s", rank(i), i, strings.Repeat("x", i%50))
		s.Add([]byte(record[:rankBytes]), []byte(record))
		want = append(want, record)
	}
	slices.SortStableFunc(want, func(a, b string) int { return strings.Compare(a[:rankBytes], b[:rankBytes]) })
	return want
}

func all(t *testing.T, s *Spool) (records []string) {
	require.NoError(t, s.Each(func(record []byte) error {
		records = append(records, string(record))
		return nil
	}))
	return records
}

func atRandom(int) int { return rand.IntN(40) }

func TestRecordsComeBackAsAStableSortHasThem(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	for _, limit := range []int{1, 700, heldBytes} {
		for _, count := range []int{0, 1, 1000} {
			s := &Spool{limit: limit}
			want := fill(s, count, atRandom)
			assert.Equal(t, want, all(t, s))
			assert.Equal(t, want, all(t, s), "and again")
			assert.Less(t, len(s.held), limit+100)
			left, err := os.ReadDir(dir)
			require.NoError(t, err)
			assert.Empty(t, left)
			require.NoError(t, s.Close())
		}
	}
}

func TestRecordsInOrderMakeOneRun(t *testing.T) {
	s := &Spool{limit: 700}
	assert.Equal(t, fill(s, 1000, func(i int) int { return i / 100 }), all(t, s))
	assert.Len(t, s.runs, 1)
	require.NoError(t, s.Close())
}

func TestWithoutATemporaryDirectoryRecordsStayInMemory(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	s := &Spool{limit: 700}
	assert.Equal(t, fill(s, 1000, atRandom), all(t, s))
	require.NoError(t, s.Close())
}

func TestAFileThatCannotBeReadIsAnError(t *testing.T) {
	s := &Spool{limit: 700}
	fill(s, 1000, atRandom)
	require.NoError(t, s.Close())
	assert.ErrorContains(t, s.Each(func([]byte) error { return nil }), "temporary file")
}
