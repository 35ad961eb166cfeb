package load

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/bench/internal/host"
	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The test binary stands in for tenor as the child process.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "snapshot") {
		os.Exit(1) // no test here gets as far as a snapshot, and this must not run them all again
	}
	if !slices.Equal(os.Args[1:], []string{"bench", "host"}) {
		os.Exit(m.Run())
	}
	if err := host.Serve(context.Background(), os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func temporaryTarget(t *testing.T) Target {
	t.Helper()
	program, err := os.Executable()
	require.NoError(t, err)
	dir := t.TempDir()
	t.Cleanup(func() {
		left, err := os.ReadDir(dir)
		assert.NoError(t, err)
		assert.Empty(t, left)
	})
	return Target{Program: program, Dir: dir}
}

func TestLatencySweeps(t *testing.T) {
	results, err := Latency(t.Context(), LatencyOptions{Target: temporaryTarget(t), Rates: []int{1000, 2000}, Duration: 100 * time.Millisecond})
	require.NoError(t, err)
	require.Len(t, results, 2)
	for _, r := range results {
		assert.Equal(t, r.Rate/10, r.Commands)
		assert.Equal(t, r.Rate/10, r.loadedFloor.latency.count())
		assert.Equal(t, r.Rate/200, r.Trades)
		assert.LessOrEqual(t, r.CommandsPerSecond, int64(r.Rate))
		assert.IsNonDecreasing(t, []float64{r.LateP50, r.P50, r.P99, r.P999, r.Max})
		assert.IsNonDecreasing(t, []float64{1, r.FloorP50, r.FloorP99})
		assert.IsNonDecreasing(t, []float64{1, r.LoadedFloorP50, r.LoadedFloorP99})
		assert.IsNonDecreasing(t, []float64{1, r.TrueFloorP50, r.TrueFloorP99})
		assert.IsNonDecreasing(t, []float64{1, r.LoadedTrueFloorP50, r.LoadedTrueFloorP99, r.LoadedTrueFloorP999})
	}
}

func TestLatencyFailsIfItSawNoneOfTheSnapshotsAskedFor(t *testing.T) {
	o := LatencyOptions{Target: temporaryTarget(t), Rates: []int{1000}, Duration: 20 * time.Millisecond}
	o.Resting, o.SnapshotEvery = 1500, 1_000_000
	_, err := Latency(t.Context(), o)
	assert.ErrorContains(t, err, "no snapshot was taken")
}

func TestPipelineOnAClusterUsesEveryJournal(t *testing.T) {
	dir := t.TempDir()
	order := host.Order{Dir: dir, Nodes: 3, Secret: secret.New(), ElectionTimeout: 3 * time.Second} // a change of leader fails a run
	require.NoError(t, host.Run(t.Context(), temporaryTarget(t).Program, order, func(ctx context.Context, c *host.Child) error {
		remote := Target{Remote: func(config client.Config) (*client.Client, error) {
			config.Address, config.User, config.Secret = c.Address, host.User(0), order.Secret
			return client.Dial(ctx, config)
		}}
		r, err := Pipeline(ctx, PipelineOptions{Target: remote, Commands: 2000, Window: 500})
		assert.Equal(t, 100, r.Trades)
		assert.Positive(t, r.CommandsPerSecond)
		return err
	}))
	for _, name := range []string{"1", "2", "3"} {
		j, err := journal.Open(filepath.Join(dir, name), journal.Options{ReadOnly: true})
		require.NoError(t, err)
		assert.Positive(t, j.Tail().Last, "node %s", name)
		require.NoError(t, j.Close())
	}
}

func TestIdle(t *testing.T) {
	r, err := Idle(t.Context(), IdleOptions{Target: temporaryTarget(t), Clients: 2, Duration: 50 * time.Millisecond})
	require.NoError(t, err)
	assert.GreaterOrEqual(t, r.Seconds, 0.05)
	assert.Positive(t, r.CorePercent, "answering the harness takes a little")
}

func TestInterruptedLatencyLeavesNothing(t *testing.T) {
	target := temporaryTarget(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(300*time.Millisecond, cancel).Stop()
	_, err := Latency(ctx, LatencyOptions{Target: target, Rates: []int{1000}, Duration: time.Hour})
	assert.ErrorIs(t, err, context.Canceled, "during the floor")

	ctx, cancel = context.WithCancel(t.Context())
	defer cancel()
	err = target.reach(ctx, func(ctx context.Context, venue reached) error {
		l := newOpenLoop(&fakeClock{}, maxRate, 0, time.Minute)
		return newDesk(0, l.total, cancel).trade(ctx, venue, 10, l.run)
	})
	assert.ErrorIs(t, err, context.Canceled, "under load")
}

func TestAHostsFailureIsReported(t *testing.T) {
	order := host.Order{Dir: t.TempDir(), Secret: "short"}
	err := host.Run(t.Context(), temporaryTarget(t).Program, order, nil)
	assert.EqualError(t, err, "the venue's process failed: a secret needs at least 12 characters")
}

// playDesk spreads 200 of the desk's commands over the longest run, on a bare
// venue. Each event passes through relay, which may change it.
func playDesk(t *testing.T, start unit.Time, relay func(*client.Event)) (*desk, *venue.Venue) {
	t.Helper()
	rulebooks, err := rulebook.Load("")
	require.NoError(t, err)
	v, d := venue.New(), newDesk(0, 200, func() {})
	apply := func(at unit.Time, command message.Command) []byte {
		require.NoError(t, rulebooks.Expand(command, rules.Newest))
		return v.Apply(nil, 1, at, command.Append(message.Origin{}.Append(nil)))
	}
	for _, command := range market.Open(start.Date(), market.ZoneFarFromMidnight(start)) {
		apply(start, command)
	}
	for request := range d.total {
		at := start.Add((longestWarmUp + longestLoad) * time.Duration(request) / 199)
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
		require.NoError(t, d.check(), "hour %d", hour)
		assert.Equal(t, 10, d.trades)
		v.Depths(market.Name, "", 1, 0, func(book message.Book, _ *message.Depth) { t.Errorf("%v still has orders", book) })
	}
}

func TestTheDeskFailsOnAWrongAnswer(t *testing.T) {
	for want, relay := range map[string]func(*client.Event){
		"200 commands were sent, but 199 were acknowledged": func(e *client.Event) {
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
		d, _ := playDesk(t, unit.DateOf(2027, time.January, 12).Midnight(), relay)
		assert.EqualError(t, d.check(), want)
	}
}

func TestOnlySnapshotsAmongTheMeasuredCommandsCount(t *testing.T) {
	d := newDesk(2, 5, func() {})
	for number := range message.Number(5) {
		d.observe(client.Event{Stamp: message.Stamp{Seq: 101 + message.Seq(number)}, Number: 1 + number})
	}
	assert.Equal(t, []journal.Seq{103, 104}, slices.DeleteFunc([]journal.Seq{102, 103, 104, 105}, d.outside))
}

func TestTakesAreTheEleventhOfEveryTwenty(t *testing.T) {
	for requests, want := range map[int]int{0: 0, 10: 0, 11: 1, 30: 1, 31: 2} {
		assert.Equal(t, want, takesAmong(requests), "among %d", requests)
	}
}
