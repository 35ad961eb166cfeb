package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/importing"
	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// inParts is a number of fixings that takes several commands.
const inParts = 30_000

func fixingsFile(count int) string {
	var file strings.Builder
	file.WriteString("rate_index,date,rate\n")
	for day := range unit.Date(count / 2) {
		fmt.Fprintf(&file, "ESTR,%[1]s,1.5\nSONIA,%[1]s,2.5\n", unit.DateOf(1975, 1, 1)+day)
	}
	return file.String()
}

func partsOfFixings(t *testing.T) []*message.Import {
	batch := refdata.New(refdata.Options{})
	batch.Read(refdata.Fixings, "fixings", strings.NewReader(fixingsFile(inParts)))
	whole, err := batch.Command()
	require.NoError(t, err)
	parts, err := importing.Parts(whole)
	require.NoError(t, err)
	require.Greater(t, len(parts), 1)
	return parts
}

// requireFixingsSetAtOnce checks that one command of a stopped venue set them all.
func requireFixingsSetAtOnce(t *testing.T, dir string) {
	bySeq := map[string]int{}
	for line := range strings.Lines(succeed(t, "", "replay", "--json", "--data", dir)) {
		if rest, found := strings.CutPrefix(line, `{"type":"fixing_set","seq":`); found {
			seq, _, _ := strings.Cut(rest, ",")
			bySeq[seq]++
		}
	}
	require.Len(t, bySeq, 1)
	for _, count := range bySeq {
		assert.Equal(t, inParts, count)
	}
}

func TestAVenueKilledDuringAnImportHasNoneOfIt(t *testing.T) {
	dir := t.TempDir()
	serve := []string{"serve", "--data", dir, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"}
	server := start(t, serve...)
	secret := server.await(t, `shown only now: (\S+)`)[0]
	t.Setenv("TENOR_SECRET", secret)
	operator, err := client.Dial(t.Context(), client.Config{Address: server.await(t, `listening on (\S+)`)[0], User: firstOperator, Secret: secret})
	require.NoError(t, err)
	parts := partsOfFixings(t)
	for _, part := range parts[:len(parts)-1] {
		answer, err := operator.Do(t.Context(), part)
		require.NoError(t, err)
		require.IsType(t, new(message.ImportStaged), answer[0].Event)
	}
	require.NoError(t, operator.Close())
	server.kill()

	server = start(t, serve...)
	args := []string{"import", "--address", server.await(t, `listening on (\S+)`)[0], "--user", "operator", "--fixings", "-"}
	_, stderr, err := tenor(fixingsFile(inParts)+"ESTR,2099-01-01,1\n", args...)
	require.Error(t, err)
	assert.Regexp(t, `^-:30002: .*2099-01-01.*\nnothing was imported`, stderr)
	assert.Contains(t, succeed(t, fixingsFile(2), append(args, "--dry-run")...), "fixings: 2 to import")
	assert.Equal(t, "fixings: 30000 imported, 0 unchanged, 0 skipped\n", succeed(t, fixingsFile(inParts), args...))
	server.kill()
	requireFixingsSetAtOnce(t, dir)
}

func TestAnImportInPartsIntoAStoppedVenue(t *testing.T) {
	dir := t.TempDir()
	succeed(t, `{"type":"tick","time":"2027-01-12T09:00:00Z"}`, "run", "--data", dir, "-")
	assert.Equal(t, "fixings: 30000 imported, 0 unchanged, 0 skipped\n", succeed(t, fixingsFile(inParts), "import", "--data", dir, "--fixings", "-"))
	requireFixingsSetAtOnce(t, dir)
}
