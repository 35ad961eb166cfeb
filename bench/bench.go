// Package bench measures Tenor: the order book alone, the venue, the venue behind
// its journal, replay, and latency over TCP. Each measurement checks its own
// outcome, and fails rather than report the speed of a wrong answer.
package bench

import (
	"cmp"
	"fmt"
	"os"
	"time"
)

// maxCommands keeps a workload, which is held in memory, to a few gigabytes.
const maxCommands = 50_000_000

// Options sizes Venue, Durable and Replay.
type Options struct {
	Commands int // after the set-up
	Runs     int
	Seed     uint64
	Dir      string // where to put temporary journals; empty for the system's choice
}

func (o Options) check() error {
	if o.Commands < 1 || o.Commands > maxCommands {
		return fmt.Errorf("commands is %d, and must be from 1 to %d", o.Commands, maxCommands)
	}
	if o.Runs < 1 {
		return fmt.Errorf("runs is %d, and must be at least 1", o.Runs)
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

// inTempDir gives use a new directory inside parent, and removes it afterwards.
func inTempDir[R any](parent string, use func(dir string) (R, error)) (result R, err error) {
	dir, err := os.MkdirTemp(parent, "tenor-bench-")
	if err != nil {
		return result, fmt.Errorf("cannot make a temporary directory: %w", err)
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(dir)) }()
	return use(dir)
}
