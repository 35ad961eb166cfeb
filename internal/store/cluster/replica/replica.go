// Package replica is one node's part in a cluster: Raft over the journal,
// membership, and the comparison of histories. It has no clock, network or goroutine
// of its own, so a simulator can run the very code that a server does.
package replica

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

// ElectionTicks is how many ticks a leader may be silent for. An election then
// starts within as many again.
const ElectionTicks = 10

const (
	maxMessageBytes  = 2 << 20
	maxInflight      = 256
	maxInflightBytes = 32 << 20
)

// ErrNotLeader is the answer of a node that does not lead, or is handing over.
var ErrNotLeader = errors.New("this node is not the leader")

// Message goes from one node to another. It may be lost, late or repeated.
type Message struct {
	Cluster  ClusterID // zero from a node that has yet to learn it
	From, To NodeID
	ToVoter  bool        // as the sender sees it
	Raft     *pb.Message // one of these two, or both
	Report   *Report
}

// Config says what a Replica works with.
type Config struct {
	ID      NodeID
	Journal *journal.Journal
	Digests Digests
	Send    func(Message) // must not block, or call the Replica
	Random  *rand.Rand    // spreads elections out
	Logger  *slog.Logger

	Background func(work func()) // runs slow work beside the Replica's goroutine
	StartTicks uint64            // how long to wait for all the voters before the first election
	Directory  string            // the journal's, for messages
}

// Replica belongs to one goroutine. Each of its methods finishes its work, syncs
// included, before it returns. Batches become committed in the journal, from where
// the caller applies them. After an error from Err it does nothing more.
type Replica struct {
	Config
	raft      *raft.RawNode
	storage   *storage
	agreement agreement
	peers     map[NodeID]*peer
	failure   error

	born        bool   // this run has begun a life
	gatherUntil uint64 // the tick at which it stops waiting for all the voters
	lingered    int    // rounds since it was barred
	lastTail    uint64 // as of the last round

	ticks           uint64
	quiet, patience int               // ticks since a leader was heard, and until an election
	changing        uint64            // the tick until which a change of membership is under way
	snapshots       map[NodeID]uint64 // the tick at which each was sent one
}

// New starts a replica on a journal that is seeded, in a cluster already, or empty.
func New(c Config) (*Replica, error) {
	state, err := loadState(c.Journal, c.ID)
	if err != nil {
		return nil, err
	}
	r := &Replica{Config: c, storage: &storage{journal: c.Journal, state: state, background: c.Background}, snapshots: map[NodeID]uint64{}}
	r.peers, r.gatherUntil = map[NodeID]*peer{}, c.StartTicks
	if err := r.start(); err != nil {
		return nil, err
	}
	r.agreement = agreement{digests: c.Digests, peers: map[NodeID]*verdict{}}
	r.do(func() {
		r.raft, r.failure = raft.NewRawNode(&raft.Config{
			ID: uint64(c.ID), Storage: r.storage, Applied: c.Journal.Committed().Index, Logger: raftLogger{c.Logger},
			ElectionTick: ElectionTicks, HeartbeatTick: 1, PreVote: true, CheckQuorum: true, StepDownOnRemoval: true,
			MaxSizePerMsg: maxMessageBytes, MaxInflightMsgs: maxInflight, MaxInflightBytes: maxInflightBytes,
			// A committed change of membership must not be left for a later Ready: see applyChanges.
			MaxCommittedSizePerReady: math.MaxUint64,
			// Only the leader's own sequencer numbers commands.
			DisableProposalForwarding: true,
		})
		r.resetPatience()
	})
	return r, r.failure
}

// Err returns what stopped the replica: a failed disk, a digest or history that differs, a bar, or its removal.
func (r *Replica) Err() error { return r.failure }

// do runs a step and then the work that it caused. Raft panics on a log that it
// cannot read or that contradicts it, and either must stop the node in good order.
func (r *Replica) do(step func()) {
	if r.failure != nil {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			r.failure = errors.Join(r.storage.failure, fmt.Errorf("replication has stopped: %v", cause))
		}
	}()
	for step(); r.failure == nil && r.raft.HasReady(); {
		r.failure = r.process(r.raft.Ready())
	}
}

// Step takes a message from another node.
func (r *Replica) Step(m Message) {
	r.do(func() {
		members := &r.storage.state.Membership
		if m.To == r.ID && members.Cluster == 0 {
			members.Cluster = m.Cluster
		}
		switch {
		case m.To != r.ID:
		case m.Cluster != members.Cluster:
			r.failure = r.hearStranger(m)
		case slices.Contains(members.Retired, m.From):
			r.tellRemoved(m)
		default:
			r.failure = r.hear(m)
		}
	})
}

func (r *Replica) stepRaft(m *pb.Message) {
	before := r.raft.BasicStatus()
	if err := r.raft.Step(m); err != nil {
		r.Logger.Debug("ignored a message", "from", m.GetFrom(), "type", m.GetType(), "cause", err)
	}
	after := r.raft.BasicStatus()
	if after.Lead != raft.None {
		r.gatherUntil = 0
	}
	fromLeader := after.Lead == m.GetFrom() && m.GetTerm() == after.GetTerm() && m.GetType() != pb.MessageType_MsgPreVote
	if fromLeader || after.GetVote() != before.GetVote() || after.GetTerm() != before.GetTerm() && after.GetVote() != 0 {
		r.resetPatience()
	}
}

// Propose sends the leader's next batch on its way. It is acknowledged once the
// journal has committed the returned index while Status still leads in this term.
func (r *Replica) Propose(term uint64, b journal.Batch) (index uint64, err error) {
	if s := r.Status(); !s.Leading || s.Term != term {
		return 0, ErrNotLeader
	}
	tail := r.Journal.Tail()
	if b.First != tail.Last+1 || b.Count < 1 || len(b.Data) == 0 {
		return 0, fmt.Errorf("a batch of %d commands from %d does not follow command %d", b.Count, b.First, tail.Last)
	}
	r.do(func() { err = r.raft.Propose(entryData(b)) })
	if errors.Is(err, raft.ErrProposalDropped) {
		err = ErrNotLeader
	}
	return tail.Index + 1, errors.Join(r.failure, err)
}
