package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestBenchLoadsARunningVenueOnlyWhenToldTo(t *testing.T) {
	n, err := node.Open(node.Config{Dir: t.TempDir(), Throwaway: true})
	require.NoError(t, err)
	defer func() { assert.NoError(t, n.Close()) }()
	// The bench market closes at midnight, so the venue's clock starts at the nearest noon.
	start, noon := time.Now(), unit.TimeOf(time.Now()).Date().Midnight().Add(12*time.Hour)
	require.NoError(t, n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return noon.Add(time.Since(start)), time.Since(start) }}))
	const secret = "a secret for the bench"
	require.NoError(t, n.SetUp(&message.SetUser{Account: message.Account{User: "operator", Role: message.Operator}, Secret: secret}))
	gateway, err := native.Listen(n, native.Config{Address: "127.0.0.1:0"})
	require.NoError(t, err)
	defer func() { assert.NoError(t, gateway.Close()) }()
	address := gateway.Addr().String()
	t.Setenv("TENOR_ADDRESS", address)
	t.Setenv("TENOR_USER", "operator")
	t.Setenv("TENOR_SECRET", secret)

	benchJSON(t, "pipeline", "--commands", "20") // which this venue would refuse
	_, err = runBench(t, "pipeline", "--address", address)
	require.ErrorContains(t, err, "needs the commands that tenor bench setup prints")

	setUp, err := runBench(t, "setup")
	require.NoError(t, err)
	succeed(t, setUp+`{"type":"set_user","user":"desk","role":"trader","participants":["BENCH-MAKER","BENCH-TAKER"],"secret":"`+secret+`"}`, "send", "-")
	// Each rate stops within a cycle, so the next needs its orders to have been cancelled.
	out, err := runBench(t, "latency", "--address", address, "--user", "desk", "--rate", "250,500", "--duration", "50ms", "--json")
	require.NoError(t, err)
	assert.Contains(t, out, `"commands":25,`)
	assert.NotContains(t, out, "floor")

	succeed(t, `{"type":"order","participant":"BENCH-MAKER","id":1,"market":"BENCH","isin":"ZZ0000000016","tenor":"SN","side":"offer","kind":"fas","rate":"2","quantity":1000}`,
		"send", "--user", "desk", "-")
	_, err = runBench(t, "pipeline", "--address", address, "--user", "desk", "--commands", "20")
	assert.ErrorContains(t, err, "already has orders")
}

func TestBenchWritesItsFilesOnlyAfterARun(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, name) }
	require.NoError(t, os.WriteFile(path("run"), []byte("earlier"), 0o600))
	read := func(name string) string {
		text, err := os.ReadFile(path(name))
		require.NoError(t, err)
		return string(text)
	}
	args := []string{"latency", "--duration", "20ms", "--save", path("run"), "--histogram-log", path("log"), "--plot-load", path("load"), "--plot-percentiles", path("tail")}
	_, err := runBench(t, append(args, "--rate", "0")...)
	require.Error(t, err)
	assert.Equal(t, "earlier", read("run"))
	assert.NoFileExists(t, path("log"))

	_, err = runBench(t, append(args, "--rate", "1000")...)
	require.NoError(t, err)
	for name, want := range map[string]string{"run": `{"rate":1000,`, "log": "Tag=floor-1000,", "load": ">floor p99<", "tail": ">1k a second<"} {
		assert.Contains(t, read(name), want)
	}
}

func TestBenchComparesRunsRateByRate(t *testing.T) {
	before := benchStreamFile(t, `{"rate":10,"p50_us":200.5}`+"\n"+`{"rate":20,"p50_us":2000,"trades":3}`)
	out, err := runBench(t, "compare", before, benchStreamFile(t, `{"rate":20,"p50_us":1500,"trades":3,"\u001b":1}`))
	require.NoError(t, err)
	assert.Equal(t, `figure     before  after   change
10 p50_us   200.5      -  differs
20 p50_us   2,000  1,500   -25.0%
20 trades       3      3     same
20 \x1b         -      1  differs
`, out)
	for text, want := range map[string]string{`{"restart_ms":1}`: "not runs of the same form", "": "not a saved run", "[1]": "not from tenor bench", "p50 1": "not a saved run"} {
		_, err := runBench(t, "compare", before, benchStreamFile(t, text))
		assert.ErrorContains(t, err, want, text)
	}
}
