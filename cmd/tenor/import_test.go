package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/unit"
)

func TestAnImportIntoARunningVenueIsOneDurableCommand(t *testing.T) {
	fixings := func(count int) string {
		var file strings.Builder
		file.WriteString("rate_index,date,rate\n")
		for day := range unit.Date(count / 2) {
			fmt.Fprintf(&file, "ESTR,%[1]s,1.5\nSONIA,%[1]s,2.5\n", unit.DateOf(1975, 1, 1)+day)
		}
		return file.String()
	}
	dir := t.TempDir()
	server := start(t, "serve", "--data", dir, "--listen", "127.0.0.1:0")
	t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
	args := []string{"import", "--address", server.await(t, `listening on (\S+)`)[0], "--user", "operator", "--fixings", "-"}

	_, stderr, err := tenor(fixings(20_000), args...)
	require.Error(t, err)
	assert.Contains(t, stderr, "split the files")
	_, stderr, err = tenor(fixings(2)+"ESTR,2099-01-01,1\n", args...)
	require.Error(t, err)
	assert.Regexp(t, `^-:4: .*2099-01-01.*\nnothing was imported`, stderr)
	assert.Contains(t, succeed(t, fixings(2), append(args, "--dry-run")...), "fixings: 2 to import")
	assert.Equal(t, "fixings: 18000 imported, 0 unchanged, 0 skipped\n", succeed(t, fixings(18_000), args...))
	server.kill()

	bySeq := map[string]int{}
	for line := range strings.Lines(succeed(t, "", "replay", "--json", "--data", dir)) {
		if rest, found := strings.CutPrefix(line, `{"type":"fixing_set","seq":`); found {
			seq, _, _ := strings.Cut(rest, ",")
			bySeq[seq]++
		}
	}
	require.Len(t, bySeq, 1)
	for _, count := range bySeq {
		assert.Equal(t, 18_000, count)
	}
}
