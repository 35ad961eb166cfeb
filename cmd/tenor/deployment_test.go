package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func exampleFile(t *testing.T, name string) string {
	text, err := os.ReadFile("../../examples/" + name)
	require.NoError(t, err)
	return string(text)
}

func TestTheExampleSettingsHaveEveryFlag(t *testing.T) {
	uncommented := regexp.MustCompile(`(?m)^# (\w+ = )`).ReplaceAllString(exampleFile(t, "tenor.toml"), "$1")
	serve := serveCommand()
	serve.Flags().VisitAll(func(flag *pflag.Flag) {
		if key := strings.ReplaceAll(flag.Name, "-", "_"); key != "config" {
			assert.True(t, strings.Contains(uncommented, "\n"+key+" = "), "examples/tenor.toml lacks %s", key)
		}
	})
	path := filepath.Join(t.TempDir(), "tenor.toml")
	require.NoError(t, os.WriteFile(path, []byte(uncommented), 0o600))
	require.NoError(t, serve.ParseFlags([]string{"--config", path}))
	require.NoError(t, serve.PreRunE(serve, nil))
	assert.Equal(t, "1", serve.Flag("node-id").Value.String())
}

func TestTheSystemdUnit(t *testing.T) {
	unit := exampleFile(t, "tenor.service")
	command := regexp.MustCompile(`(?m)^ExecStart=(\S+) serve (.*)$`).FindStringSubmatch(unit)
	require.NotNil(t, command)
	require.NoError(t, serveCommand().ParseFlags(strings.Fields(command[2])))

	if _, err := exec.LookPath("systemd-analyze"); err != nil {
		t.Skip("systemd-analyze is not installed, so the unit's own settings are not checked")
	}
	installed, err := exec.LookPath("tenor")
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "tenor.service")
	require.NoError(t, os.WriteFile(path, []byte(strings.ReplaceAll(unit, command[1], installed)), 0o644))
	complaints, err := exec.Command("systemd-analyze", "verify", path).CombinedOutput()
	require.NoError(t, err, string(complaints))
	assert.NotContains(t, string(complaints), "tenor.service", "a misspelt setting is only a warning")
}

// serveUntilSIGTERM runs a venue while use does, and returns its log by message.
func serveUntilSIGTERM(t *testing.T, dir string, use func(*process)) map[string]map[string]any {
	var log bytes.Buffer
	server := startLogging(t, &log, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--log-format", "json")
	use(server)
	require.NoError(t, server.Process.Signal(syscall.SIGTERM))
	_, err := io.Copy(io.Discard, server.stdout)
	require.NoError(t, err)
	require.NoError(t, server.Wait(), "exit status")

	records := map[string]map[string]any{}
	for line := range strings.Lines(log.String()) {
		var record map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &record), line)
		require.Equal(t, "INFO", record["level"], line)
		_, err := time.Parse(time.RFC3339Nano, record["time"].(string))
		require.NoError(t, err)
		records[record["msg"].(string)] = record
	}
	return records
}

func TestSIGTERMStopsCleanly(t *testing.T) {
	dir := t.TempDir()
	log := serveUntilSIGTERM(t, dir, func(server *process) {
		t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
		address := server.await(t, `listening on (\S+)`)[0]
		require.Contains(t, succeed(t, alwaysOpen, "send", "--address", address, "--user", "operator", "-"), "market_added")
	})
	assert.Contains(t, log["starting"], "version")
	assert.Equal(t, "operator", log["logged in"]["user"])
	assert.Contains(t, log["stopping"]["cause"], "terminated")
	assert.Contains(t, log, "stopped")
	succeed(t, "", "verify", "--data", dir)

	recovered := serveUntilSIGTERM(t, dir, func(server *process) { server.await(t, "listening on") })["recovered"]
	assert.Positive(t, recovered["seq"])
	assert.Equal(t, recovered["seq"], recovered["from_snapshot"], "nothing is left to replay")
}

func TestVersionNamesItsCommit(t *testing.T) {
	info := &debug.BuildInfo{Main: debug.Module{Version: "v1.2.3"}, Settings: []debug.BuildSetting{
		{Key: "vcs.revision", Value: "0123456789abcdef0123"}, {Key: "vcs.modified", Value: "true"},
	}}
	assert.Regexp(t, `^tenor v1.2.3, commit 0123456789ab with changes, go\S+ \w+/\w+, protocol \d+$`, buildOf(info).String())
}
