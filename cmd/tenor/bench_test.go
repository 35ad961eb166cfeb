package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/node"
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

	succeed(t, "", "bench", "fix", "--orders", "200", "--sessions", "2", "--rate", "200", "--duration", "250ms")
	succeed(t, "", "bench", "pipeline", "--commands", "20") // which this venue would refuse
	refusedWith(t, "needs the commands that tenor bench setup prints", "bench", "pipeline", "--address", address)

	setUp := succeed(t, "", "bench", "setup")
	succeed(t, setUp+`{"type":"set_user","user":"desk","role":"trader","participants":["BENCH-MAKER","BENCH-TAKER"],"secret":"`+secret+`"}`, "send", "-")
	// Each rate stops within a cycle, so the next needs its orders to have been cancelled.
	out := succeed(t, "", "bench", "latency", "--address", address, "--user", "desk", "--rate", "250,500", "--duration", "50ms", "--json")
	assert.Contains(t, out, `"commands":25,`)
	assert.NotContains(t, out, "floor")

	succeed(t, `{"type":"order","participant":"BENCH-MAKER","id":1,"market":"BENCH","isin":"ZZ0000000016","tenor":"SN","side":"offer","kind":"fas","rate":"2","quantity":1000}`,
		"send", "--user", "desk", "-")
	refusedWith(t, "already has orders", "bench", "pipeline", "--address", address, "--user", "desk", "--commands", "20")
}
