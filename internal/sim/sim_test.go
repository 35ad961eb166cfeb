package sim

import (
	"flag"
	"io"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

const quickSeeds = 40

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", quickSeeds, "how many seeds to run")
	repeats   = flag.Uint64("repeats", 4, "how many seeds to run twice")
	keepGoing = flag.Bool("keep-going", false, "run the other seeds after one has failed")
	trace     = flag.Bool("story", false, "print all that happens")
)

var faultsAndRarePaths = strings.Split("single node,cluster of 1,cluster of 3,cluster of 5,"+
	"process ends,orderly restart,stall,every node loses power,crash in a write,crash before a sync,crash after a sync,"+
	"unsynced commit dropped,unsynced commit torn,unsynced commit kept,"+
	"power cut with the mark dropped,power cut with the mark torn,power cut with the mark kept,"+
	"failed write,failed sync,failed write of the mark,partition,one-way partition,"+
	"message blocked,message lost,message doubled,message delayed,message overtaken,"+
	"clock jumps forward,clock jumps back,leap ignored,new leader with a slower clock,night,timer fired,"+
	"leadership transfer,leader deposed with a batch on its way,entries replaced,journal trimmed,snapshot transfer,"+
	"node replaced,disk lost,running node removed,remote replica,commands resent,duplicate ignored,command after a gap ignored", ",")

func TestSeeds(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // little is live, so the collector would run very often
	var story io.Writer
	if *trace {
		story = os.Stdout
	}
	happened, accepted := map[string]int{}, map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		result, err := Run(seed, story)
		if err != nil {
			if t.Error(err); !*keepGoing {
				return
			}
		}
		if seed%100 == 0 {
			t.Logf("reached seed %d", seed)
		}
		for what, times := range result.Happened {
			happened[what] += times
		}
		for command, times := range result.Accepted {
			accepted[command] += times
		}
	}
	if t.Failed() {
		return
	}
	total := 0
	for _, times := range accepted {
		total += times
	}
	t.Logf("%d seeds passed, with %d commands accepted", *seeds, total)
	for _, what := range slices.Sorted(maps.Keys(happened)) {
		t.Logf("%9d %s", happened[what], what)
	}
	if *seeds < quickSeeds {
		return // too few to reach everything
	}
	for _, what := range faultsAndRarePaths {
		assert.NotZero(t, happened[what], "no seed reached: %s", what)
	}
	for _, command := range message.Commands() {
		assert.NotZero(t, accepted[command.Type()], "no %s was accepted", command.Type())
	}
}

func TestASeedRepeatsExactly(t *testing.T) {
	traces := map[uint64]bool{}
	for seed := *firstSeed; seed < *firstSeed+*repeats; seed++ {
		var first, second strings.Builder
		one, err := Run(seed, &first)
		require.NoError(t, err)
		other, err := Run(seed, &second)
		require.NoError(t, err)
		again := strings.Split(second.String(), "\n")
		for i, line := range strings.Split(first.String(), "\n") {
			require.Equal(t, line, again[i], "seed %d", seed)
		}
		require.Equal(t, one, other, "seed %d", seed)
		traces[one.Trace] = true
	}
	assert.Len(t, traces, int(*repeats), "different seeds give different traces")
}
