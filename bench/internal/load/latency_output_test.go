package load

import (
	"bytes"
	"encoding/xml"
	"io"
	"testing"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// stalledRun lasts 2.5 s at 1,000 a second, and stalls for 100 ms in its second second.
func stalledRun(t *testing.T) []LatencyResult {
	t.Helper()
	c := &fakeClock{}
	l := newOpenLoop(c, 1000, 200*time.Millisecond, 2500*time.Millisecond)
	serve(t, l, c, stallAt(1700, 100*time.Millisecond))
	return []LatencyResult{{Rate: 1000, Commands: 2500, venue: l}}
}

func TestTheHistogramLogHasAStallInItsOwnSecond(t *testing.T) {
	var log bytes.Buffer
	require.NoError(t, WriteHistogramLog(&log, stalledRun(t)))
	reader := hdrhistogram.NewHistogramLogReader(&log)
	for _, want := range []struct {
		count   int64
		longest time.Duration
	}{{1000, 0}, {1000, 100 * time.Millisecond}, {500, 0}} {
		h, err := reader.NextIntervalHistogram()
		require.NoError(t, err)
		require.NotNil(t, h)
		assert.Equal(t, "venue-1000", h.Tag())
		assert.Equal(t, want.count, h.TotalCount())
		assert.InDelta(t, want.count, h.EndTimeMs()-h.StartTimeMs(), 1)
		assert.InDelta(t, int64(want.longest), h.Max(), float64(want.longest)/1000)
	}
}

func TestPlotsAreLabelledAndKeepATitleAsText(t *testing.T) {
	const title = `</text><script>a & "b"</script>`
	for label, plot := range map[string]func(io.Writer, string, []LatencyResult) error{"99.99%": PlotPercentiles, "1k": PlotLoad} {
		var out bytes.Buffer
		require.NoError(t, plot(&out, title, stalledRun(t)))
		var svg struct {
			Texts []string `xml:"text"`
		}
		require.NoError(t, xml.Unmarshal(out.Bytes(), &svg))
		assert.Subset(t, svg.Texts, []string{title, label, "latency", "100 ms"})
		assert.NotRegexp(t, "NaN|Inf|%!", out.String())
		assert.ErrorContains(t, plot(&out, "", []LatencyResult{{Rate: 1}}), "straight from Latency")
	}
}
