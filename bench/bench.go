// Package bench measures Tenor's speed, latency and memory, as docs/benchmarks.md
// describes. Each measurement checks its own outcome, and fails rather than report
// the speed of a wrong answer.
package bench

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"time"
)

// These keep a workload, which is held in memory, to a few gigabytes.
const (
	maxCommands = 50_000_000
	maxResting  = 20_000_000
)

// minResting is an order for each book, and enough that the flow never runs out of them.
const minResting = 1000

// Options sizes Venue, Durable, Replay and Restart.
type Options struct {
	Commands int // after the set-up
	Resting  int // orders in the books; 0 for 20,000
	Runs     int
	Seed     uint64
	Dir      string // where to put temporary journals; empty for the system's choice
}

func (o Options) check() error {
	return cmp.Or(checkRange("commands", o.Commands, 1, maxCommands), checkRange("resting", o.resting(), minResting, maxResting), checkRuns(o.Runs))
}

func (o Options) resting() int { return cmp.Or(o.Resting, restingOrders) }

func checkRange(name string, value, least, most int) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %d, and must be from %d to %d", name, value, least, most)
	}
	return nil
}

func checkRuns(runs int) error {
	if runs < 1 {
		return fmt.Errorf("runs is %d, and must be at least 1", runs)
	}
	return nil
}

func checkDuration(duration, longest time.Duration) error {
	if duration <= 0 || duration > longest {
		return fmt.Errorf("duration is %s, and must be above 0 and at most %.0fh", duration, longest.Hours())
	}
	return nil
}

// Throughput is a speed, and the work that was done at that speed. The counts
// are the generator's, and hold for every run because the digests are equal.
type Throughput struct {
	CommandsPerSecond int64  `json:"commands_per_second"` // the median of the runs
	Commands          int    `json:"commands"`            // timed in each run
	Trades            int    `json:"trades"`
	Refusals          int    `json:"refusals"`
	Digest            string `json:"digest"` // 16 hexadecimal digits
}

func perSecond(count int, elapsed time.Duration) float64 {
	return float64(count) / max(elapsed, time.Nanosecond).Seconds()
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// rounded keeps a figure to some decimal places.
func rounded(value float64, places int) float64 {
	return math.Round(value*math.Pow10(places)) / math.Pow10(places)
}

// inTempDir gives use a new directory inside parent, and removes it afterwards.
func inTempDir[R any](parent string, use func(dir string) (R, error)) (result R, err error) {
	dir, err := os.MkdirTemp(parent, "tenor-bench-")
	if err != nil {
		return result, fmt.Errorf("cannot make a temporary directory: %w", err)
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(dir)) }()
	return use(dir)
}
