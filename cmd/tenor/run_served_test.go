package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFutureTimeIsRefusedOnlyOnceAVenueHasBeenServed(t *testing.T) {
	stamp := func(ahead time.Duration) string { return time.Now().Add(ahead).UTC().Format(time.RFC3339Nano) }
	tick := func(ahead time.Duration) string { return fmt.Sprintf(`{"type":"tick","time":%q}`+"\n", stamp(ahead)) }
	const year = 365 * 24 * time.Hour

	played := t.TempDir()
	succeed(t, tick(0)+`{"type":"set_user","user":"u","role":"operator","secret":"a long new secret"}
{"type":"connect","user":"u","link":"l","token":1}`, "run", "--data", played, "-")
	succeed(t, tick(year), "run", "--data", played, "-")

	dir, backup, restored := t.TempDir(), t.TempDir(), t.TempDir()
	server := start(t, "serve", "--data", dir, "--listen", "127.0.0.1:0")
	t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
	address := server.await(t, `listening on (\S+)`)[0]
	require.Contains(t, succeed(t, aboutNoon(alwaysOpen)+orderLine(1), "send", "--address", address, "--user", "operator", "-"), "rejected")
	server.kill()
	succeed(t, "", "backup", "--data", dir, "--to", backup)
	succeed(t, "", "restore", "--from", backup, "--to", restored)

	unvisited := t.TempDir()
	server = start(t, "serve", "--data", unvisited, "--listen", "127.0.0.1:0")
	server.await(t, "listening")
	server.kill()

	prices := filepath.Join(t.TempDir(), "prices.csv")
	require.NoError(t, os.WriteFile(prices, []byte("isin,clean_price\nDE0001135275,101\n"), 0o600))
	_, stderr, err := tenor("", "import", "--data", dir, "--prices", prices, "--time", stamp(year))
	require.Error(t, err)
	assert.Contains(t, stderr, "--allow-future")

	for _, dir := range []string{dir, restored, unvisited} {
		succeed(t, "", "run", "--data", dir, "-") // a restored venue begins its epoch
		before := succeed(t, "", "replay", "--json", "--data", dir)
		_, stderr, err := tenor(tick(year), "run", "--data", dir, "-")
		require.Error(t, err)
		assert.Regexp(t, `-:1: the time .* ahead of the clock.*--allow-future`, stderr)
		assert.Equal(t, before, succeed(t, "", "replay", "--json", "--data", dir))

		succeed(t, `{"type":"set_user","user":"operator","role":"operator","secret":"a long new secret"}`+"\n"+tick(0), "run", "--data", dir, "-")
		succeed(t, tick(year), "run", "--allow-future", "--data", dir, "-")
	}
}
