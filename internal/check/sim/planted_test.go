package sim

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var planted = flag.Bool("planted", false, "build the simulator with each planted bug, and require it to be caught")

// bug is a change to the product's source. It is made only in a build overlay.
type bug struct {
	name        string
	file        string
	right, with string
	caughtBy    []Check
}

var bugs = []bug{
	{
		"a follower acknowledges before its sync", "internal/store/cluster/replica/ready.go",
		"m.GetType() == pb.MessageType_MsgApp }", "(m.GetType() == pb.MessageType_MsgApp || m.GetType() == pb.MessageType_MsgAppResp) }",
		[]Check{checkKept, checkRuns}, // a node stops when it finds that it lacks what it promised
	},
	{
		"a single node acknowledges before its sync", "journal/journal.go",
		"j.store.db.ApplyNoSyncWait(j.pending, pebble.Sync)", "j.store.db.Apply(j.pending, pebble.NoSync)",
		[]Check{checkKept},
	},
	{
		"the snapshot leaves out credit lines", "internal/venue/snapshot.go",
		" credit: v.credit.Lines(),", "",
		[]Check{checkAgree},
	},
	{
		"the snapshot leaves out the last proposal's number", "internal/venue/snapshot.go",
		"\troom := ", "\ts.state.lastProposal = 0\n\troom := ",
		[]Check{checkAgree},
	},
	{
		"there is no duplicate check", "internal/venue/link.go",
		"origin.Number != v.links[origin.Link-1].last+1", "origin.Number > v.links[origin.Link-1].last+1",
		[]Check{checkOnce},
	},
	{
		"a leader commits without a majority", "internal/store/cluster/replica/replica.go",
		"\treturn tail.Index + 1, errors.Join(r.failure, err)", "\t_ = r.Journal.Commit(r.Journal.Tail().Index)\n\treturn tail.Index + 1, errors.Join(r.failure, err)",
		[]Check{checkCutOff},
	},
	{
		"a restart forgets the time", "internal/store/node/store.go",
		"m.seq, m.time = recovery.Seq, recovery.Time", "m.seq = recovery.Seq",
		[]Check{checkTime},
	},
	{
		"a restart fires timers again", "internal/venue/restore.go",
		"for v.timers.HasDue(v.now) {", "for false {",
		[]Check{checkAgree, checkKept}, // a node refuses to start if replay misses a checkpoint
	},
	{
		"a timer sets itself again", "internal/venue/timers.go",
		"\t\tif t.collateral == nil {", "\t\tif t.collateral == nil {\n\t\t\tv.setTimer(v.now.Add(3600e9), kind, uint64(t.number))",
		[]Check{checkTimers},
	},
}

func TestPlantedBugsAreCaught(t *testing.T) {
	for _, b := range bugs {
		t.Run(b.name, func(t *testing.T) {
			overlay := b.plant(t)
			if !*planted {
				return // that it can still be planted is all that a quick run shows
			}
			output, err := exec.Command("go", "test", "-vet=off", "-overlay", overlay, ".", "-run", "TestSeeds", "-seeds", "200").CombinedOutput()
			require.Error(t, err, "the bug was not caught")
			failure := regexp.MustCompile(`seed \d+ breaks "(.*?)".*`).FindSubmatch(output)
			require.NotNil(t, failure, "%s", output)
			require.Contains(t, b.caughtBy, Check(failure[1]), "%s", output)
			t.Logf("%s", failure[0])
		})
	}
}

func (b bug) plant(t *testing.T) (overlay string) {
	path, err := filepath.Abs(filepath.Join("..", "..", "..", b.file))
	require.NoError(t, err)
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, 1, strings.Count(string(source), b.right), "%s must have %q once", b.file, b.right)
	dir := t.TempDir()
	spoilt, overlay := filepath.Join(dir, "spoilt.go"), filepath.Join(dir, "overlay.json")
	require.NoError(t, os.WriteFile(spoilt, []byte(strings.Replace(string(source), b.right, b.with, 1)), 0o600))
	replacements, err := json.Marshal(map[string]map[string]string{"Replace": {path: spoilt}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(overlay, replacements, 0o600))
	return overlay
}
