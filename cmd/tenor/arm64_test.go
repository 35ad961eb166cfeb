package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestAJournalReplaysToTheSameBytesOnArm64(t *testing.T) {
	binary := os.Getenv("TENOR_ARM64")
	if binary == "" || runtime.GOARCH == "arm64" {
		t.Skip("make test-arm64 runs this on amd64, with qemu-user-static")
	}
	emulated := func(args ...string) string {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(t.Context(), "qemu-aarch64-static", append([]string{binary}, args...)...)
		cmd.Stderr = &stderr
		stdout, err := cmd.Output()
		require.NoError(t, err, stderr.String())
		return string(stdout)
	}
	dir := t.TempDir()
	events := succeed(t, weeksOfTraffic(t), "run", "--json", "--data", dir, "-")
	require.Greater(t, strings.Count(events, `"type":"primary_confirmation"`), 100)

	assert.True(t, events == emulated("replay", "--json", "--data", dir), "the events differ")
	// This also holds the stored snapshot and checkpoints against the emulated venue's.
	assert.Equal(t, succeed(t, "", "verify", "--data", dir), emulated("verify", "--data", dir))
}

// weeksOfTraffic returns a scenario that has every command that a user can send.
func weeksOfTraffic(t *testing.T) string {
	var lines strings.Builder
	v, source, now := venue.New(), traffic.New(1), unit.DateOf(2027, time.March, 22).Midnight().Add(9*time.Hour)
	var seq message.Seq
	send := func(command message.Command) {
		fmt.Fprintf(&lines, "{\"time\":\"%s\",%s\n", now, message.AppendJSON(nil, command)[1:])
		seq++
		for record := range venue.Records(v.Apply(nil, seq, now, scenariotest.Record(t, message.Origin{}, command))) {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			source.Observe(event)
		}
	}
	for _, command := range traffic.SetUp() {
		send(command)
	}
	for i := range 20_000 {
		if now = now.Add(7 * time.Second); i%1000 == 999 {
			now = (now.Date() + 1).Midnight().Add(9 * time.Hour)
		}
		send(source.Next(now))
	}
	return lines.String()
}
