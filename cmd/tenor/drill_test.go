package main

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func requireEmptyDir(t *testing.T, dir string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, entries)
}

func TestDrill(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	var report map[string]any
	require.NoError(t, json.Unmarshal([]byte(succeed(t, "", "drill", "--json")), &report))
	assert.Positive(t, report["failover_ms"])
	assert.Greater(t, report["trades"], 1000.)
	delete(report, "failover_ms")
	delete(report, "trades")
	assert.Equal(t, map[string]any{"nodes": 3., "clients": 4., "acknowledged": 20_000., "lost": 0., "duplicated": 0., "journals_agree": true}, report)

	assert.Regexp(t, `(?s)of 5 nodes.*acknowledged +1001\n.*lost +0\nduplicated +0\n`, succeed(t, "", "drill", "--nodes", "5", "--commands", "1001"))
	requireEmptyDir(t, temporary)

	for flag, want := range map[string]string{"--nodes=4": "3 or 5 nodes", "--commands=0": "100 to 2000000 commands"} {
		_, stderr, err := tenor("", "drill", flag)
		require.Error(t, err)
		assert.Contains(t, stderr, want)
	}
}
