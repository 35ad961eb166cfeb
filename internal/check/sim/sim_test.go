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

const quickSeeds, coverageSeeds = 40, 300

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
	"one clock is ahead,one clock is behind,one clock creeps,leap ignored over a restart,"+
	"leadership transfer,leader deposed with a batch on its way,entries replaced,journal trimmed,snapshot transfer,"+
	"stopped copy put back,running copy put back,copy put back at a cold start,old copy barred,node removed while down,"+
	"connection falls silent,rules upgraded part-way,grace renewed,"+
	"node replaced,disk lost,running node removed,remote replica,commands resent,duplicate ignored,command after a gap ignored", ",")

func TestSeeds(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // little is live, so the collector would run very often
	var story io.Writer
	if *trace {
		story = os.Stdout
	}
	reached, seed := tally{map[string]int{}, map[string]int{}}, *firstSeed
	// Any change to the source deals every seed afresh, so a rare command may need a few more.
	wantsMore := func() bool {
		return *seeds >= quickSeeds && seed < *firstSeed+coverageSeeds && reached.missing() != nil
	}
	for ; seed < *firstSeed+*seeds || wantsMore(); seed++ {
		result, err := Run(seed, story)
		if err != nil {
			if t.Error(err); !*keepGoing {
				return
			}
		}
		if reached.add(result); seed%100 == 0 {
			t.Logf("reached seed %d", seed)
		}
	}
	if t.Failed() {
		return
	}
	t.Logf("%d seeds passed", seed-*firstSeed)
	for _, what := range slices.Sorted(maps.Keys(reached.happened)) {
		t.Logf("%9d %s", reached.happened[what], what)
	}
	if *seeds >= quickSeeds {
		assert.Empty(t, reached.missing(), "no seed reached these")
	}
}

type tally struct{ happened, accepted map[string]int }

func (t tally) add(result Result) {
	for what, times := range result.Happened {
		t.happened[what] += times
	}
	for command, times := range result.Accepted {
		t.accepted[command] += times
		t.happened["commands accepted"] += times
	}
}

func (t tally) missing() (all []string) {
	for _, what := range faultsAndRarePaths {
		if t.happened[what] == 0 {
			all = append(all, what)
		}
	}
	for _, command := range message.Commands() {
		if _, needsRestore := command.(*message.BeginEpoch); !needsRestore && t.accepted[command.Type()] == 0 {
			all = append(all, "an accepted "+command.Type())
		}
	}
	return all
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
