package main

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/message"
)

func TestKillingServeUnderLoadLosesAndDoublesNothing(t *testing.T) {
	const orders, traderSecret = 15_000, "a trader's secret"
	dir := t.TempDir()
	address, err := drill.FreeAddress()
	require.NoError(t, err)
	server := start(t, "serve", "--data", dir, "--listen", address)
	t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
	server.await(t, "listening")
	setUp := aboutNoon(alwaysOpen) + `{"type":"set_user","user":"desk","role":"trader","participants":["A"],"secret":"` + traderSecret + `"}`
	require.NotContains(t, succeed(t, setUp, "send", "--address", address, "--user", "operator", "-"), "rejected")

	_, stderr, err := tenor("", "serve", "--data", dir, "--listen", "127.0.0.1:0")
	require.Error(t, err)
	assert.Contains(t, stderr, "in use", "a second venue on the directory")

	var told []string
	c, err := client.Dial(t.Context(), client.Config{Address: address, User: "desk", Secret: traderSecret, Window: 500, OnEvent: func(e client.Event) {
		if _, ok := e.Event.(*message.Accepted); ok {
			told = append(told, string(message.AppendEventJSON(nil, e.Stamp, e.Event)))
		}
	}})
	require.NoError(t, err)
	sent := make(chan struct{}, 100) // keeps the load just ahead of the kills
	var sending sync.WaitGroup
	sending.Go(func() {
		defer close(sent)
		for id := 1; id <= orders; id++ {
			order, _, err := message.ParseCommand([]byte(orderLine(id)))
			if err == nil {
				_, err = c.Send(order)
			}
			if !assert.NoError(t, err) {
				return
			}
			sent <- struct{}{}
		}
	})
	count := 0
	for range sent {
		if count++; count%4000 == 0 {
			server.kill()
			server = start(t, "serve", "--data", dir, "--listen", address)
			server.await(t, "listening")
		}
	}
	sending.Wait()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	require.NoError(t, c.Wait(ctx, orders))
	require.NoError(t, c.Close())
	server.interrupt(t)

	var journaled []string
	for line := range strings.Lines(succeed(t, "", "replay", "--json", "--data", dir)) {
		require.NotContains(t, line, `"rejected"`)
		if strings.Contains(line, `"type":"accepted"`) {
			journaled = append(journaled, strings.TrimSpace(line))
		}
	}
	require.Equal(t, orders, len(journaled))
	require.Equal(t, strings.Join(journaled, "\n"), strings.Join(told, "\n"))
	succeed(t, "", "verify", "--data", dir)
}

func TestServeHasAChildTakeItsSnapshots(t *testing.T) {
	log, logged, err := os.Pipe()
	require.NoError(t, err)
	dir := t.TempDir()
	server := startLogging(t, logged, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--snapshot-every", "1", "--reserve-orders", "100000")
	require.NoError(t, logged.Close())
	records := process{stdout: bufio.NewReader(log)}
	// The first operator is the one command. A failure of the child would be logged first.
	assert.Equal(t, []string{"stored a snapshot", "1"}, records.await(t, `msg="(.*snapshot.*)" seq=(\d+)`))
	server.kill()
	require.NoError(t, log.Close())
	succeed(t, "", "verify", "--data", dir)
}

func TestTheDemoTradesAndItsInstructionsWork(t *testing.T) {
	demo := start(t, "demo", "--listen", "127.0.0.1:0")
	for _, setting := range demo.await(t, `export (\S+) (\S+) (\S+)`) {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
	order := demo.await(t, `^  (echo .*)`)[0]
	watch := start(t, "watch", "--market", "DE-LCH")
	watch.await(t, `depth +DE0001135275 .*offers \d`)
	demo.await(t, `match +trade \d+: [A-Z]+ buys`)

	pasted, err := exec.Command("sh", "-c", order).CombinedOutput()
	require.NoError(t, err, string(pasted))
	for _, answer := range []string{string(pasted), succeed(t, "", "send", "../../examples/live-order.jsonl")} {
		assert.Contains(t, answer, "DEMO buys 5,000,000 of DE0001135275")
		assert.Contains(t, answer, "from (unnamed)")
		assert.Contains(t, answer, "confirmation")
	}
	_, stderr, err := tenor(`{"type":"cancel_all","participant":"DEMO","time":"2027-01-12T09:00:00Z"}`, "send", "-")
	require.Error(t, err)
	assert.Contains(t, stderr, "-:1: a live venue stamps the time itself")
	watch.interrupt(t)
	demo.interrupt(t)
}
