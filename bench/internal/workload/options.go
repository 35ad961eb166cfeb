package workload

import (
	"cmp"

	"github.com/tenor/tenor/bench/internal/measure"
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
	return cmp.Or(measure.CheckRange("commands", o.Commands, 1, measure.MaxCommands), measure.CheckRange("resting", o.resting(), minResting, measure.MaxResting), measure.CheckRuns(o.Runs))
}

func (o Options) resting() int { return cmp.Or(o.Resting, restingOrders) }

// Throughput is a speed, and the work that was done at that speed. The counts
// are the generator's, and hold for every run because the digests are equal.
type Throughput struct {
	CommandsPerSecond int64  `json:"commands_per_second"` // the median of the runs
	Commands          int    `json:"commands"`            // timed in each run
	Trades            int    `json:"trades"`
	Refusals          int    `json:"refusals"`
	Digest            string `json:"digest"` // 16 hexadecimal digits
}
