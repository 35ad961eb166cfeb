package bench

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The test binary stands in for tenor as the child process.
func TestMain(m *testing.M) {
	if os.Args[0] != "tenor" {
		os.Exit(m.Run())
	}
	root := &cobra.Command{Use: "tenor"}
	root.AddCommand(Command())
	if root.Execute() != nil {
		os.Exit(1)
	}
}

func runBench(t *testing.T, args ...string) (string, error) {
	t.Helper()
	var out strings.Builder
	cmd := Command()
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetOut(&out)
	cmd.SetArgs(args)
	err := cmd.ExecuteContext(t.Context())
	return out.String(), err
}

func benchJSON(t *testing.T, args ...string) (fields map[string]any) {
	t.Helper()
	out, err := runBench(t, append(args, "--json")...)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal([]byte(out), &fields))
	assert.Positive(t, fields["commands_per_second"])
	return fields
}

func streamFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stream.csv")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestBenchBookPlaysAFile(t *testing.T) {
	fields := benchJSON(t, "book", "--stream", streamFile(t, "N,1,B,100,5\nN,2,S,101,5\nE,0,0000000000000000\n"))
	assert.Equal(t, 0.0, fields["trades"])
	assert.Equal(t, "0000000000000000", fields["checksum"])

	_, err := runBench(t, "book", "--stream", streamFile(t, "N,1,B,100,5\nN,2,S,100,5\nE,0,0000000000000000\n"))
	assert.ErrorContains(t, err, "1 trades")
}

func TestBenchFormsAgreeOnTheWorkload(t *testing.T) {
	run := func(name, seed string) map[string]any {
		return benchJSON(t, name, "--commands", "2000", "--runs", "1", "--seed", seed)
	}
	venue, durable, replay := run("venue", "5"), run("durable", "5"), run("replay", "5")
	assert.Equal(t, 2000.0, venue["commands"])
	assert.Positive(t, venue["trades"])
	assert.Regexp(t, "^[0-9a-f]{16}$", venue["digest"])
	assert.Contains(t, venue, "allocations_per_command")
	assert.Positive(t, durable["pebble_records_per_second"])
	for _, field := range []string{"trades", "refusals", "digest"} {
		assert.Equal(t, venue[field], durable[field], field)
		assert.Equal(t, venue[field], replay[field], field)
	}
	assert.NotEqual(t, venue["digest"], run("venue", "6")["digest"])
}

func TestBenchLatencyNamesItsFields(t *testing.T) {
	fields := benchJSON(t, "latency", "--rate", "1000", "--duration", "100ms", "--dir", t.TempDir())
	assert.Equal(t, 100.0, fields["commands"])
	for _, field := range []string{"p50_us", "p99_us", "p999_us", "max_us", "floor_p50_us", "floor_p99_us", "loaded_floor_p99_us", "true_floor_p50_us", "loaded_true_floor_p99_us"} {
		assert.Positive(t, fields[field], field)
	}
}

func TestBenchAlignsFiguresForPeople(t *testing.T) {
	var out strings.Builder
	require.NoError(t, printFigures(&out, []figure{{"commands a second", grouped("%d", 1234567)}, {"p50", grouped("%.1f us", 1200.5)}}))
	assert.Equal(t, "commands a second   1,234,567\np50                1,200.5 us\n", out.String())
}

func TestBenchRefusesBadFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, want := range map[string]string{
		"sprint":                                    `unknown command "sprint"`,
		"book --shape wide":                         `"wide" is not small or deep`,
		"book --stream absent":                      "absent: no such file",
		"book --stream x --shape deep":              "none of the others can be",
		"book --runs 0":                             "runs is 0",
		"venue --commands 0":                        "commands is 0",
		"venue --commands 50000001":                 "must be from 1 to 50000000",
		"durable --runs -1":                         "runs is -1",
		"durable --dir absent":                      "cannot make a temporary directory",
		"replay --seed -1":                          `invalid argument "-1" for "--seed"`,
		"latency --rate 0":                          "rate is 0",
		"latency --rate 1000001":                    "must be from 1 to 1000000",
		"latency --duration 0s":                     "duration is 0s",
		"latency --duration 61m":                    "at most 1h",
		"latency --rate 2,1":                        "the rates must rise",
		"latency --user desk":                       "--user needs --address",
		"latency --address=":                        "--address is empty",
		"latency --address 127.0.0.1:0 --resting 5": "--resting is for a temporary venue",
		"latency --plot-load absent/a.svg":          "absent/a.svg: no such file",
		"latency --plot-load a --save ./a":          "named for two outputs",
		"fix --sessions 0":                          "sessions is 0",
		"pipeline --window 0":                       "window is 0",
		"pipeline --nodes 2":                        "must be 1, 3 or 5",
		"idle --clients 1001":                       "must be from 1 to 1000",
		"book --scale 0":                            "scale is 0",
		"restart --resting 999":                     "resting is 999",
		"memory --books 0":                          "books is 0",
		"soak --duration 25h":                       "at most 24h",
		"shapes --only round":                       `"round" is not one of one-rate-enter`,
		"compare absent absent":                     "absent: no such file",
		"latency --dir absent --rate 1":             "cannot make a temporary directory",
	} {
		_, err := runBench(t, strings.Fields(args)...)
		assert.ErrorContains(t, err, want, args)
	}
}
