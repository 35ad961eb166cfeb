package bench

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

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
	before := streamFile(t, `{"rate":10,"p50_us":200.5}`+"\n"+`{"rate":20,"p50_us":2000,"trades":3}`)
	out, err := runBench(t, "compare", before, streamFile(t, `{"rate":20,"p50_us":1500,"trades":3,"\u001b":1}`))
	require.NoError(t, err)
	assert.Equal(t, `figure     before  after   change
10 p50_us   200.5      -  differs
20 p50_us   2,000  1,500   -25.0%
20 trades       3      3     same
20 \x1b         -      1  differs
`, out)
	for text, want := range map[string]string{`{"restart_ms":1}`: "not runs of the same form", "": "not a saved run", "[1]": "not from tenor bench", "p50 1": "not a saved run"} {
		_, err := runBench(t, "compare", before, streamFile(t, text))
		assert.ErrorContains(t, err, want, text)
	}
}
