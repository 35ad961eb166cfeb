package whole

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// fault finds three healthy nodes, and leaves three, by the runbooks if need be.
type fault struct {
	name string
	deal func(*world)
}

var faults = []fault{
	{"a node stops", (*world).stopOne},
	{"every node stops", (*world).stopAll},
	{"the leader freezes", (*world).freezeLeader},
	{"the leader is deposed unawares", (*world).deposeLeader},
	{"connections fall silent", (*world).silence},
	{"a long outage", (*world).outage},
	{"a node goes back", (*world).rollBack},
	{"a node goes back at a cold start", (*world).rollBackCold},
	{"histories conflict", (*world).conflict},
	{"a seed is emptied", (*world).emptySeed},
	{"a clock is wrong", (*world).wrongClock},
	{"the rules are upgraded", (*world).upgrade},
	{"two failovers in a grace period", (*world).failOverTwice},
	{"an old copy is promoted", (*world).promoteOldCopy},
	{"history is archived", (*world).archive},
}

func (w *world) stopOne() {
	m := pick(w, w.leader(), pick(w, w.machines...))
	pick(w, m.kill, m.cutPower, m.shutDown)()
	w.expectTrading(resumes, resumeWithin)
	m.start()
}

func (w *world) crashAll() {
	for _, m := range w.machines {
		m.crash()
	}
}

// stopAll may last for longer than the grace period.
func (w *world) stopAll() {
	w.crashAll()
	w.pause(0, pick(w, time.Second, 2*node.DefaultGrace))
	late := pick(w, w.machines...)
	for _, m := range w.except(late) {
		m.start()
	}
	if pick(w, true, false) {
		defer late.start()
	} else {
		late.start()
	}
	w.expectTrading(resumes, resumeWithin)
}

// freezeLeader is a freeze as others see it. The leader's own timers run on.
func (w *world) freezeLeader() {
	m := w.leader()
	others := append(w.around(m), readersHost)
	w.network.setBoth(held, hostsOf(m), others)
	w.expectTrading(leaves, leaveWithin)
	w.pause(0, time.Second)
	w.network.setBoth(open, hostsOf(m), others)
}

// deposeLeader has the others move on at once, while readers still reach a node that thinks that it leads.
func (w *world) deposeLeader() {
	m := w.leader()
	w.network.setBoth(lost, hostsOf(m), w.around(m))
	w.network.reset(m.host, w.around(m))
	w.expectTrading(resumes, resumeWithin)
	w.network.setBoth(open, hostsOf(m), w.around(m))
}

// silence loses the nodes' connections, and perhaps the traders'. New ones work.
func (w *world) silence() {
	nodes := hostsOf(w.machines...)
	all := append(hostsOfDesks(w.traders...), nodes...)
	from, to := pick(w, all, nodes, hostsOf(w.leader())), pick(w, all, nodes)
	if pick(w, true, false) {
		from, to = to, from
	}
	w.network.set(lost, from, to)
	w.network.set(open, from, to)
	w.expectTrading(resumes, resumeWithin)
}

// outage parts all the nodes, or stops what the leader sends or what it hears.
func (w *world) outage() {
	nodes, leader := hostsOf(w.machines...), hostsOf(w.leader())
	ends := pick(w, [2][]host{nodes, nodes}, [2][]host{nodes, nodes}, [2][]host{leader, nodes}, [2][]host{nodes, leader})
	w.network.set(pick(w, lost, held), ends[0], ends[1])
	if len(ends[0]) != len(ends[1]) {
		w.expectTrading(resumes, resumeWithin)
		w.pause(0, 4*time.Second)
	} else {
		w.pause(time.Second, 4*node.DefaultGrace)
	}
	w.network.set(open, ends[0], ends[1])
	w.expectTrading(resumes, resumeWithin)
}

// awaitStop requires a node that has just been started to stop, and to say why.
func (w *world) awaitStop(m *machine, words string) {
	w.await(stops, patience, "a node to say: "+words, m.hasEnded)
	w.require(stops, m.err != nil && strings.Contains(m.err.Error(), words), "node %d stopped with %v", m.id, m.err)
	m.kill()
}

// replace is the runbook for a lost disk.
func (w *world) replace(m *machine) {
	w.expectTrading(resumes, resumeWithin)
	w.ask(cluster.Request{Remove: m.id})
	m.id, m.disk = w.newID(), vfs.NewCrashableMem()
	w.ask(cluster.Request{Add: new(m.member())})
	m.start()
	w.await(resumes, patience, "a new node's vote", func() bool {
		time.Sleep(200 * time.Millisecond)
		member, _ := w.ask(cluster.Request{}).Membership.Member(m.id)
		return member.Role == replica.Voter
	})
}

func (w *world) startOldCopy(m *machine, old *vfs.MemFS) {
	m.disk = old
	m.start()
	m.mayStop.Store(true)
}

// rollBack leaves a majority without the last commands: an old copy, and a node that remembers better of it.
func (w *world) rollBack() {
	leader, back, behind := w.cast()
	old := back.copyOfDisk()
	if pick(w, true, false) {
		back.crash()
		back.start()
	}
	w.settle()
	w.network.setBoth(lost, hostsOf(behind), hostsOf(leader, back))
	w.expectTrading(resumes, resumeWithin)
	leader.crash()
	back.crash()
	w.network.setBoth(open, hostsOf(behind), hostsOf(leader, back))
	w.startOldCopy(back, old)
	w.awaitStop(back, "has gone back in time")
	leader.start()
	w.replace(back)
}

// forget stops every node, such that only the first would know that the second's old copy is one.
func (w *world) forget() (witness, back, behind *machine, old *vfs.MemFS) {
	witness, back, behind = w.cast()
	behind.crash()
	old = back.copyOfDisk()
	w.settle()
	return witness, back, behind, old
}

func (w *world) rollBackCold() {
	witness, back, behind, old := w.forget()
	witness.crash()
	back.crash()
	w.startOldCopy(back, old)
	behind.start()
	w.pause(cluster.DefaultStartWait/2, cluster.DefaultStartWait*3/4)
	witness.start()
	w.awaitStop(back, "has gone back in time")
	w.replace(back)
}

// conflict keeps the witness away until the other two have begun a second history.
func (w *world) conflict() {
	witness, back, behind, old := w.forget()
	w.endEpoch()
	w.startOldCopy(back, old)
	behind.start()
	behind.mayStop.Store(true)
	w.await(resumes, resumeWithin, "a second history", func() bool { return back.term.Load()+behind.term.Load() != 0 })
	w.pause(0, time.Second)
	witness.start()
	witness.mayStop.Store(true)
	w.awaitStop(witness, "holds its own commands")
	w.awaitStop(back, "histories conflict")
	behind.kill()
	w.promote(witness)
}

func (w *world) promoteOldCopy() {
	m := pick(w, w.machines...)
	old := m.copyOfDisk()
	w.settle()
	w.endEpoch()
	m.disk = old
	w.promote(m)
}

// endEpoch stops every node, and keeps the desks away from whatever comes next.
func (w *world) endEpoch() {
	w.audit()
	w.crashAll()
	w.network.setBoth(lost, hostsOfDesks(w.desks()...), hostsOf(w.machines...))
}

// promote seeds a new cluster from one disk. The old desks return once its sequence numbers have passed theirs.
func (w *world) promote(m *machine) {
	j, err := journal.Open(m.dir, tuning.Small(tuning.OnFS(m.disk, journal.Options{})))
	w.must(kept, err)
	w.must(kept, errors.Join(epoch.Sign(m.dir, epoch.Promote), j.StandAlone(), j.Close()))
	old, seen := w.desks(), w.keeper.client.Position().Seq
	w.mutex.Lock()
	w.told = 0
	w.mutex.Unlock()
	for _, other := range w.machines {
		other.id = w.newID()
	}
	w.form(m)
	w.openDesks()
	w.await(resumes, patience, "the new history to pass the old", func() bool { return w.lastTold() > seen })
	w.network.setBoth(open, hostsOfDesks(old...), hostsOf(w.machines...))
	for _, d := range old {
		w.await(refused, patience, "an old client to stop", func() bool { return d.client.Err() != nil })
		logout, ok := errors.AsType[*client.Logout](d.client.Err())
		w.require(refused, ok && logout.Code == client.CodeVenueBehind, "%s stopped with %v", d.firm, d.client.Err())
	}
}

// emptySeed starts a node with --seed and no directory, in or out of the others' hearing.
func (w *world) emptySeed() {
	m := pick(w, w.machines...)
	m.crash()
	w.pause(time.Second, 2*time.Second) // a machine takes longer to return than the others to dial it again
	m.disk = vfs.NewCrashableMem()
	if pick(w, true, false) {
		m.seed(pick(w, w.except(m), nil, nil)...)
		m.mayStop.Store(true)
		w.awaitStop(m, "already")
	} else {
		clients := append(hostsOfDesks(w.desks()...), readersHost) // whom a second venue would deny
		w.network.setBoth(lost, hostsOf(m), append(w.around(m), readersHost))
		m.seed()
		m.mayStop.Store(true)
		w.pause(time.Second, 2*time.Second)
		w.network.setBoth(open, hostsOf(m), hostsOf(w.machines...))
		w.awaitStop(m, "was seeded as a second cluster")
		w.network.setBoth(open, hostsOf(m), clients)
	}
	w.replace(m)
}

// wrongClock has the node with the wrong clock lead, perhaps after a cold start.
func (w *world) wrongClock() {
	m := pick(w, w.machines...)
	cold := pick(w, true, false)
	if cold {
		w.crashAll()
	}
	skew := pick[time.Duration](w, 1, 1, -1) * pick(w, 20*time.Second, time.Hour, 26*time.Hour, 365*24*time.Hour)
	w.log.Info("SETTING A CLOCK", "node", m.id, "ahead", skew)
	m.skew.Store(int64(skew))
	if cold {
		for _, each := range w.machines {
			each.start()
		}
		w.expectTrading(resumes, resumeWithin)
	}
	w.settle()
	if w.leader() != m {
		w.ask(cluster.Request{Transfer: &m.id})
		w.expectTrading(resumes, resumeWithin)
	}
	m.skew.Store(0)
}

// upgrade loses a node at about the moment that the command is sent.
func (w *world) upgrade() {
	c := w.dial(operatorsHost, client.Config{User: operator})
	m, command := pick(w, w.machines...), &message.UpgradeRules{To: rules.Newest}
	_, err := c.Send(command)
	w.must(resumes, err)
	w.pause(0, 5*time.Millisecond)
	m.crash()
	w.expectTrading(resumes, resumeWithin)
	m.start()
	w.settle()
	events, err := c.Do(w.life, command) // the first is refused if it arrives when a member is not being heard
	w.must(resumes, errors.Join(err, c.Close()))
	upgraded := slices.ContainsFunc(events, func(e client.Event) bool { return e.Event.Type() == new(message.RulesUpgraded).Type() })
	w.require(resumes, upgraded, "the upgrade gave %v", events)
}

// failOverTwice keeps the keeper away for longer than one grace period, but not than the second.
func (w *world) failOverTwice() {
	away, nodes := hostsOfDesks(w.keeper), hostsOf(w.machines...)
	w.network.setBoth(lost, away, nodes)
	for range 2 {
		m := w.leader()
		m.crash()
		w.expectTrading(resumes, resumeWithin)
		m.start()
		w.pause(node.DefaultGrace*11/20, node.DefaultGrace*13/20)
	}
	w.network.setBoth(open, away, nodes)
	w.await(keepsOrders, resumeWithin, "the keeper to resume", func() bool { return w.keeper.client.Position().Seq >= w.lastTold() })
}

// archive trims what a stopped node lacks, so that it needs a snapshot.
func (w *world) archive() {
	_, behind, _ := w.cast()
	behind.crash()
	w.settle()
	base := w.ledger.end
	for _, m := range w.except(behind) {
		state, _, err := history.At(w.life, m.journal(), replay.Range{Until: sequencer.Seq(base.Last)})
		w.must(kept, err)
		w.must(kept, m.journal().Trim(base.Index, state.Snapshot()))
	}
	behind.start()
	w.settle()
	w.require(resumes, behind.journal().Base().Index >= base.Index, "node %d caught up without a snapshot", behind.id)
	w.ask(cluster.Request{Transfer: &behind.id})
	w.expectTrading(resumes, resumeWithin)
}
