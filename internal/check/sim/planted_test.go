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

var breach = regexp.MustCompile(`seed \d+ breaks "(.*?)".*`)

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
		"a node acknowledges before Pebble's sync", "journal/early.go",
		"return l.File.SyncData()", "return nil",
		[]Check{checkKept},
	},
	{
		"a node acknowledges an early write before its sync", "journal/early.go",
		"\t_ = l.File.SyncData()\n", "",
		[]Check{checkKept},
	},
	{
		"the snapshot leaves out credit lines", "internal/venue/snapshot.go",
		" credit: v.members.CreditLines(),", "",
		[]Check{checkAgree},
	},
	{
		"the snapshot leaves out the last proposal's number", "internal/venue/snapshot.go",
		"\troom := ", "\ts.lastProposal = 0\n\troom := ",
		[]Check{checkAgree},
	},
	{
		"there is no duplicate check", "internal/venue/members/link.go",
		"origin.Number != l.Last+1", "origin.Number > l.Last+1",
		[]Check{checkOnce},
	},
	{
		"a leader commits without a majority", "internal/store/cluster/replica/replica.go",
		"\treturn tail.Index + 1, errors.Join(r.failure, err)", "\t_ = r.Journal.Commit(r.Journal.Tail().Index)\n\treturn tail.Index + 1, errors.Join(r.failure, err)",
		[]Check{checkCutOff},
	},
	{
		"a node's later lives are not counted against it", "internal/store/cluster/replica/lives.go",
		"return seen.isWithin(p.Lives[next].position)", "return next == 0 || seen.isWithin(p.Lives[next].position)",
		[]Check{checkKept},
	},
	{
		"a node's progress is not counted against it", "internal/store/cluster/replica/lives.go",
		"return seen.isWithin(p.Lives[next].position)", "return next != 0 || seen.isWithin(p.Lives[next].position)",
		[]Check{checkKept},
	},
	{
		"a restart forgets the other nodes", "internal/store/cluster/replica/state.go",
		"`json:\"memories,omitempty\"`", "`json:\"-\"`",
		[]Check{checkKept},
	},
	{
		"a cold start does not wait for all the voters", "internal/store/cluster/replica/peers.go",
		"r.ticks >= r.gatherUntil", "true",
		[]Check{checkKept},
	},
	{
		"a removed node is not told", "internal/store/cluster/replica/replica.go",
		"r.tellRemoved(m)", "",
		[]Check{checkLiveness},
	},
	{
		"a restart forgets the time", "internal/store/node/store.go",
		"m.seq, m.time = recovery.Seq, recovery.Time", "m.seq = recovery.Seq",
		[]Check{checkTime},
	},
	{
		"a leader goes by its own clock", "internal/store/clock/majority.go",
		"return clamp(venue, reached, notPassed)", "return m.wall",
		[]Check{checkClock},
	},
	{
		"a cold start takes the later of two clocks", "internal/store/clock/majority.go",
		"return reached, notPassed.aheadOf", "return notPassed, notPassed.aheadOf",
		[]Check{checkClock},
	},
	{
		"a restart forgets a leap", "internal/store/node/timekeeper.go",
		"k.Resume(memory, ", "memory.Venue = 0\n\tk.Resume(memory, ",
		[]Check{checkClock},
	},
	{
		"a restart fires timers again", "internal/venue/kernel/timers.go",
		"for k.HasDue(k.Now) {", "for false {",
		[]Check{checkAgree, checkKept, checkState}, // a node refuses to start if replay misses a checkpoint
	},
	{
		"a timer sets itself again", "internal/venue/trades/life.go",
		"\t\tif t.collateral == nil && due.Due == t.allocateBy {", "\t\tif t.collateral == nil {\n\t\t\tp.setTimer(t, p.k.Now.Add(3600e9), due.Kind)",
		[]Check{checkTimers},
	},
	{
		"a trade that ends keeps its credit", "internal/venue/trades/life.go",
		"\t\tp.members.ReleaseCredit(t.Buyer, t.Seller, p.marketOf(t), t.Quantity)\n", "",
		[]Check{checkState},
	},
}

// guards are taken out for the test of whole nodes to notice. Its runs are not exact repeats, so any check may be the first to fail.
var guards = []bug{
	{name: "a node does not notice that it has gone back", file: "internal/store/cluster/replica/peers.go", right: "s != nil && !s.Memories[r.ID].fits(r.past())", with: "s != nil && false"},
	{name: "a node that has just started does not wait", file: "internal/store/cluster/cluster.go", right: "uint64((wait + tick - 1) / tick)", with: "0 * uint64(wait/tick)"},
	{name: "histories are not compared", file: "internal/store/cluster/replica/peers.go", right: "r.compareHistories(p, s); p.fork", with: "p.fork"},
	{name: "a seed does not listen for its old cluster", file: "internal/store/cluster/seed.go", right: "c.checkNobodyCalls(listening.C); err != nil", with: "c.checkNobodyCalls(listening.C); false"},
	{name: "a second cluster's seed goes on", file: "internal/store/cluster/replica/barred.go", right: "!m.ToVoter ||", with: "true ||"},
	{name: "no epoch begins", file: "internal/store/node/epoch.go", right: `cause == "" || err != nil`, with: "true"},
	{name: "a client may resume in a new epoch", file: "internal/gateway/native/epoch.go", right: "now.doubtedFrom == 0 || isLocal", with: "true"},
	{name: "trade numbers run on in a new epoch", file: "internal/venue/epoch.go", right: "v.trades.NumberAfter(c.Epoch)", with: ""},
	{name: "a silent connection is not dialled again", file: "internal/store/cluster/silence.go", right: "quiet <= allowed;", with: "allowed > 0;"},
	{name: "a new attempt to connect waits for the last", file: "internal/gateway/socket/socket.go", right: "time.Tick(interval)", with: "time.Tick(time.Hour)"},
	{name: "a client stays when another node leads", file: "client/probe.go", right: "answer.Code == Code(frame.ProbeUnknown)", with: "false"},
	{name: "a failover does not renew the grace", file: "internal/store/node/grace.go", right: "!stopped || g.Ends > now", with: "stopped && g.Ends > now"},
	{name: "a leader is read unconfirmed", file: "internal/gateway/native/probe.go", right: "s.config.Confirm != nil && s.config.Confirm(ctx) != nil", with: "false"},
	{name: "a leader's time is its own clock's", file: "internal/store/clock/majority.go", right: "return clamp(venue, reached, notPassed)", with: "return m.wall"},
}

// slip is a bug that is for the tests of a package to catch, and not the simulator.
type slip struct {
	bug
	pkg, test string
}

const pins = "TestPinnedCasesReplay"

const replicas = "../../store/cluster/replica"

var slips = []slip{
	{bug{name: "hash chains are not compared", file: "internal/store/cluster/replica/conflict.go", right: "case own != theirs:", with: "case false:"}, replicas, "TestAMajorityGoesOn"},
	{bug{name: "archiving hides a conflict", file: "internal/store/cluster/replica/ready.go", right: "r.noteReigns(ready.CommittedEntries)", with: ""}, replicas, "TestASnapshotDoesNotOverwrite"},
	{bug{name: "a seed ignores its old cluster", file: "internal/store/cluster/replica/barred.go", right: "if !m.ToVoter ||", with: "if true ||"}, replicas, "TestASeedStops"},
	{
		bug{name: "a leader reads its snapshot itself", file: "internal/store/cluster/replica/snapshot.go", right: "s.background(func() { next.read(s.journal) })", with: "next.read(s.journal)"},
		replicas, "TestALeaderCommitsWhile",
	},
	{
		bug{name: "the vote of an old copy counts", file: "internal/store/cluster/replica/peers.go", right: "isBallot(m.Raft) && s != nil &&", with: "false && s != nil &&"},
		replicas, "TestABallotFromAnOldCopy",
	},
	{
		bug{name: "a node that lacks what another has committed is elected", file: "internal/store/cluster/replica/peers.go", right: "p.standing.Committed.Index > last", with: "false"},
		replicas, "TestNoNodeIsElectedThatLacks",
	},
	{bug{name: "a long gap is not warned of", file: "internal/store/node/timekeeper.go", right: "downtime > longGap", with: "false"}, "../../store/node", "TestALongGapIsWarnedOf"},
	{
		bug{name: "a served venue takes a future time", file: "internal/store/node/served.go", right: "g.keeper == nil || at <= g.last", with: "true"},
		"../../../cmd/tenor", "TestAFutureTimeIsRefused",
	},
	{
		bug{name: "a restore leaves no sign", file: "internal/store/backup/build.go", right: `err == nil && p.cutShort != ""`, with: "false"},
		"../../../cmd/tenor", "TestWhichRepairsBeginAnEpoch",
	},
	{bug{name: "a panic does not name its command", file: "sequencer/halt.go", right: "r.Seq == next", with: "false"}, "../../../sequencer", "TestAHaltersPanicNames"},
	{bug{name: "a refusal is not stored", file: "internal/store/backup/refuse.go", right: "j.Rewrite(entry.Index, entry.Data)", with: "nil"}, "../../../cmd/tenor", "TestACommandThatPanics"},
	{bug{name: "a failed start keeps its files", file: "journal/sweep.go", right: "_ = d.sweep(plan)", with: "_ = plan"}, "../../../journal", "TestAFailedStartTakesNoSpace"},
	{bug{name: "archiving needs room", file: "journal/shorten.go", right: "cramped == nil", with: "cramped == nil || true"}, "../../../journal", "TestAReplicaOnAFullDisk"},
	{
		bug{name: "a firm is not charged for its work", file: "internal/gateway/native/hub.go", right: "n.OnWork(h.shares.charge)", with: ""},
		"../../gateway/native", "TestAFloodOfCostlyCommands",
	},
	{
		bug{name: "a firm may fill the loop", file: "internal/gateway/native/share.go", right: "s.load == 0 || s.load+load <= window", with: "true"},
		"../../gateway/native", "TestAFloodOfCostlyCommands",
	},
	{
		bug{name: "a kill switch waits for its firm's share", file: "internal/gateway/native/share.go", right: "stops && !in.hasStopped", with: "false"},
		"../../gateway/native", "TestAFirmThatOwesARest",
	},
	{bug{name: "a mass ending is told at once", file: "internal/venue/orders/untold.go", right: "orders > mostTold &&", with: "false &&"}, "../../venue", "TestAMassEndingHoldsAtOnce"},
	{bug{name: "depth visits every order", file: "book/tally.go", right: "ref != 0 && n < longLevel", with: "ref != 0"}, "../../../book", "TestScreenedDepthOfALongLevel"},
	{bug{name: "a deadline changes", file: "internal/venue/trades/review.go", right: "ReviewLife = 7 * 24", with: "ReviewLife = 6 * 24"}, "../release", pins},
	{bug{name: "another deadline changes", file: "internal/venue/trades/allocate.go", right: "Add(-time.Hour)", with: "Add(-59 * time.Minute)"}, "../release", pins},
	{bug{name: "cash is rounded down", file: "internal/venue/finance/wide.go", right: "remainder >= divisor-remainder", with: "remainder >= divisor"}, "../release", pins},
	{bug{name: "a scaled holding is rounded down", file: "internal/venue/trades/price.go", right: "big.NewInt(int64(over)))", with: "new(big.Int))"}, "../release", pins},
	{
		bug{name: "a linked quote is rounded up to the lot", file: "internal/venue/orders/take.go", right: "\topen -= open % b", with: "\topen += b.Sizes.Lot - 1\n\topen -= open % b"},
		"../../venue", "TestScenarios",
	},
	{
		bug{name: "depth is not refreshed when credit is released", file: "internal/venue/members/credit.go", right: "p.changeCredit().Release(", with: "p.credit.lines.Release("},
		"../../venue", "TestDepthIsGivenAgain",
	},
}

func TestPlantedSlipsAreCaught(t *testing.T) {
	for _, s := range slips {
		t.Run(s.name, func(t *testing.T) {
			if overlay := s.plant(t); *planted {
				output, _ := exec.Command("go", "test", "-vet=off", "-overlay", overlay, s.pkg, "-run", s.test).CombinedOutput()
				require.Contains(t, string(output), "--- FAIL: "+s.test)
			}
		})
	}
}

func TestPlantedLapsesOfGuardsAreCaught(t *testing.T) {
	for _, b := range guards {
		t.Run(b.name, func(t *testing.T) {
			if overlay := b.plant(t); *planted {
				output, _ := exec.Command("go", "test", "-vet=off", "-overlay", overlay, "../whole", "-failfast", "-seeds", "200").CombinedOutput()
				failure := breach.Find(output)
				require.NotNil(t, failure, "%s", output)
				t.Logf("%s", failure)
			}
		})
	}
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
			failure := breach.FindSubmatch(output)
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
