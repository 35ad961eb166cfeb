package whole

import (
	"flag"
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/rulebook"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", uint64(len(faults)), "how many seeds to run")
)

const faultsInRun = 3

// Seeds take their first faults in turn, so the default run has every kind.
func TestSeeds(t *testing.T) {
	rulebooks, err := rulebook.Load("")
	require.NoError(t, err)
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := newWorld(t, seed, rulebooks)
				next := faults[seed%uint64(len(faults))]
				for range faultsInRun {
					w.log.Info("FAULT: " + next.name)
					next.deal(w)
					w.settle()
					next = pick(w, faults...)
				}
				w.audit()
			})
		})
	}
}
