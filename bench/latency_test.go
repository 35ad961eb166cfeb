package bench

import (
	"context"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/rulebook"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue"
)

func TestLatency(t *testing.T) {
	r, err := Latency(t.Context(), LatencyOptions{Rate: 2000, Duration: 250 * time.Millisecond, Dir: tidyDir(t)})
	require.NoError(t, err)
	assert.Equal(t, 500, r.Commands)
	assert.Equal(t, 25, r.Trades)
	assert.LessOrEqual(t, r.CommandsPerSecond, int64(2000))
	assert.IsNonDecreasing(t, []float64{r.LateP50, r.P50, r.P99, r.P999, r.Max})
	assert.Positive(t, r.P50)
	assert.Positive(t, r.FloorP50)
	assert.GreaterOrEqual(t, r.FloorP99, r.FloorP50)
}

func TestLatencyOfAClusterUsesEveryJournal(t *testing.T) {
	dir := t.TempDir()
	r, err := LatencyOptions{Rate: 2000, Duration: 250 * time.Millisecond, Nodes: 3}.hostVenue(t.Context(), dir)
	require.NoError(t, err)
	assert.Equal(t, 25, r.Trades)
	for _, name := range []string{"1", "2", "3"} {
		j, err := journal.Open(filepath.Join(dir, name), journal.Options{ReadOnly: true})
		require.NoError(t, err)
		assert.Positive(t, j.Tail().Last, "node %s", name)
		require.NoError(t, j.Close())
	}
}

func TestInterruptedLatencyLeavesNothing(t *testing.T) {
	dir := tidyDir(t)
	o := LatencyOptions{Rate: 1000, Duration: time.Hour, Dir: dir}
	_, err := Latency(&interruptOnDisk{Context: t.Context(), pattern: filepath.Join(dir, "*", "*")}, o)
	assert.ErrorIs(t, err, context.Canceled, "during the floor")

	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(500*time.Millisecond, cancel).Stop()
	_, err = inTempDir(dir, func(dir string) (LatencyResult, error) { return o.hostVenue(ctx, dir) })
	assert.ErrorIs(t, err, context.Canceled, "under load")
}

// playDesk spreads 200 of the desk's commands over the longest run, on a bare
// venue. Each event passes through relay, which may change it.
func playDesk(t *testing.T, start unit.Time, relay func(*client.Event)) (*desk, *venue.Venue) {
	t.Helper()
	rulebooks, err := rulebook.Load("")
	require.NoError(t, err)
	v, d := venue.New(), newDesk()
	apply := func(at unit.Time, command message.Command) []byte {
		require.NoError(t, rulebooks.Expand(command))
		return v.Apply(nil, 1, at, command.Append(message.Origin{}.Append(nil)))
	}
	for _, command := range deskSetUp(start, "") {
		apply(start, command)
	}
	d.loop = newOpenLoop(&fakeClock{}, 200, 0, time.Second)
	for request := range d.loop.total {
		at := start.Add((longestWarmUp + maxDuration) * time.Duration(request) / 199)
		for record := range venue.Records(apply(at, d.command(request))) {
			decoded, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			event := client.Event{Number: message.Number(request + 1), Event: decoded}
			relay(&event)
			d.observe(event)
		}
	}
	return d, v
}

func TestTheDeskTradesAtAnyHourAndLeavesTheBookEmpty(t *testing.T) {
	christmas := unit.DateOf(2027, time.December, 25).Midnight() // a Saturday too
	for hour := range 24 {
		d, v := playDesk(t, christmas.Add(time.Duration(hour)*time.Hour+59*time.Minute), func(*client.Event) {})
		result, err := d.result()
		require.NoError(t, err, "hour %d", hour)
		assert.Equal(t, 200, result.Commands)
		assert.Equal(t, 10, result.Trades)
		v.Depths(deskMarket, "", 1, 0, func(book message.Book, _ *message.Depth) { t.Errorf("%v still has orders", book) })
	}
}

func TestTheDeskFailsOnAWrongAnswer(t *testing.T) {
	for want, relay := range map[string]func(*client.Event){
		"200 commands were sent, but 41 were acknowledged": func(e *client.Event) {
			if e.Number == 42 {
				e.Number = 0
			}
		},
		"a command was refused: no": func(e *client.Event) {
			if e.Number == 42 {
				e.Event = &message.Rejected{Message: "no"}
			}
		},
		"10 takes made 9 trades": func(e *client.Event) {
			if e.Number == 11 {
				e.Event = &message.Accepted{}
			}
		},
	} {
		d, _ := playDesk(t, dayStart, relay)
		_, err := d.result()
		assert.EqualError(t, err, want)
	}
}

func TestTakesAreTheEleventhOfEveryTwenty(t *testing.T) {
	for requests, want := range map[int]int{0: 0, 10: 0, 11: 1, 30: 1, 31: 2} {
		assert.Equal(t, want, takesAmong(requests), "among %d", requests)
	}
}
