package spool

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAShelfGivesBackEachRecordWithOrWithoutAFile(t *testing.T) {
	present := t.TempDir()
	for _, dir := range []string{present, filepath.Join(present, "absent")} {
		t.Setenv("TMPDIR", dir)
		s, want := &Shelf{limit: 100}, map[Place]string{}
		for i := range 200 {
			record := strings.Repeat(strconv.Itoa(i), i%60)
			want[s.Put([]byte(record))] = record
		}
		require.Equal(t, dir == present, len(s.held) < 300)
		for at, record := range want {
			got, err := s.Get(at)
			require.NoError(t, err)
			require.Equal(t, record, string(got))
		}
		require.NoError(t, s.Close())
	}
}

func TestAShelfThatCannotBeReadIsAnError(t *testing.T) {
	s := &Shelf{limit: 1}
	first := s.Put([]byte("first"))
	s.Put([]byte("second"))
	require.NoError(t, s.file.Truncate(2))
	_, err := s.Get(first)
	require.ErrorContains(t, err, "reading a temporary file")
	require.NoError(t, s.Close())
}
