package replica

import (
	"maps"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

// standing is a node's account of its own history, and of what it remembers of the others.
type standing struct {
	past
	Memories  map[NodeID]memory `json:"memories,omitempty"`
	Committed journal.Point     `json:"committed"`
	Reigns    []position        `json:"reigns,omitempty"`
	Holds     journal.Seq       `json:"holds"`
	Barred    bool              `json:"barred,omitempty"`
	// These go only to a node whose history conflicts.
	Points    []journal.Point `json:"points,omitempty"`
	Directory string          `json:"directory,omitempty"`
}

func (s *standing) sighting() life {
	seen := s.life()
	seen.position = position{s.Stored.Term, s.Committed.Index}
	return seen
}

// peer is what has been heard from another node since this one started.
type peer struct {
	heard    bool
	standing *standing // its latest, or nil from the first release
	// acquainted holds once each has checked the other's standing, and until a connection breaks.
	acquainted bool
	agreed     journal.Point // the last that both are known to have committed
	fork       *fork
}

func (r *Replica) peer(id NodeID) *peer {
	if r.peers[id] == nil {
		r.peers[id] = new(peer)
	}
	return r.peers[id]
}

func (r *Replica) standingFor(p *peer) *standing {
	state := &r.storage.state
	s := &standing{
		past: r.past(), Memories: maps.Clone(state.Memories), Reigns: state.Reigns,
		Committed: r.Journal.Committed(), Holds: r.Journal.Tail().Last, Barred: r.isBarred(),
	}
	if p.fork != nil {
		s.Points, s.Directory = r.pointsBefore(p), r.Directory
	}
	return s
}

func isBallot(m *pb.Message) bool {
	kind := m.GetType()
	return kind == pb.MsgPreVote || kind == pb.MsgPreVoteResp || kind == pb.MsgVote || kind == pb.MsgVoteResp
}

// send puts this node's standing on each ballot, and on all that goes to a node which
// may not have checked it. So no check depends on the order in which messages arrive.
func (r *Replica) send(to NodeID, m Message) {
	members, p := r.storage.state.Membership, r.peer(to)
	if m.Raft != nil && p.fork != nil {
		return
	}
	if m.Report == nil && (!p.acquainted || isBallot(m.Raft)) {
		m.Report = new(Report)
	}
	if m.Report != nil {
		m.Report.Standing = r.standingFor(p)
	}
	member, _ := members.Member(to)
	m.Cluster, m.From, m.To, m.ToVoter = members.Cluster, r.ID, to, member.Role == Voter
	r.Send(m)
}

// hear takes a message from a node of this cluster.
func (r *Replica) hear(m Message) error {
	if err := r.meet(); err != nil {
		return err
	}
	p := r.peer(m.From)
	p.heard = true
	if r.isForgetful(m) {
		if err := r.barForGoingBack(m.From); err != nil {
			return err
		}
	}
	if m.Report != nil {
		if err := r.hearReport(m.From, p, m.Report); err != nil {
			return err
		}
	}
	if m.Raft != nil && r.admits(p, m) {
		r.stepRaft(m.Raft)
	}
	return nil
}

// isForgetful reports whether a message shows that this node has gone back in time. Only
// the node itself can be sure: to another, a late message looks the same.
func (r *Replica) isForgetful(m Message) bool {
	last := r.Journal.Tail().Index
	if m.ToVoter && last == 0 || m.Raft.GetType() == pb.MsgHeartbeat && m.Raft.GetCommit() > last {
		return true
	}
	s := m.Report.standing()
	return s != nil && !s.Memories[r.ID].fits(r.past())
}

func (r *Replica) hearReport(from NodeID, p *peer, report *Report) error {
	s := report.standing()
	if s == nil {
		p.standing, p.acquainted = nil, true
		r.agreement.hear(from, report)
		return nil
	}
	if p.standing == nil || p.standing.life() != s.life() {
		*p = peer{heard: true} // its history may have been mended
	}
	if s.Barred && (p.standing == nil || !p.standing.Barred) {
		r.Logger.Error("a node has gone back in time, and is stopping: its own log says what to do", "node", from)
	}
	p.standing = s
	p.acquainted = s.Memories[r.ID].Seen.ID == r.past().life().ID && r.storage.state.Memories[from].fits(s.past)
	if r.compareHistories(p, s); p.fork == nil && !s.Barred {
		r.agreement.hear(from, report)
	} else {
		delete(r.agreement.peers, from) // other commands give other events
	}
	switch {
	case !report.Removed:
		return r.remember(from, s)
	case p.fork != nil: // its directory is worth more than a removed node's
		return r.conflictWith(from, p)
	}
	return ErrRemoved
}

// admits keeps from Raft what it must not count on, or could not bear.
func (r *Replica) admits(p *peer, m Message) bool {
	kind, s := m.Raft.GetType(), m.Report.standing()
	switch {
	case r.isBarred() || p.fork != nil:
		return false
	case isBallot(m.Raft) && s != nil && !r.storage.state.Memories[m.From].fits(s.past):
		return false
	case kind == pb.MsgPreVote || kind == pb.MsgVote:
		return !r.isGathering() && !r.lacksCommitted(m.Raft.GetIndex())
	case kind == pb.MsgPreVoteResp || kind == pb.MsgVoteResp:
		return m.Raft.GetReject() || !r.lacksCommitted(r.Journal.Tail().Index)
	case kind == pb.MsgAppResp:
		return m.Raft.GetReject() || m.Raft.GetIndex() <= r.Journal.Tail().Index
	case kind == pb.MsgApp:
		r.checkLeadersLog(p, m.Raft)
	}
	return p.fork == nil
}

// lacksCommitted reports whether a log ends before an entry that a member says it has committed.
// Only the vote of a node that has gone back could elect it, and nobody need remember that node for this to show.
func (r *Replica) lacksCommitted(last uint64) bool {
	return slices.ContainsFunc(r.storage.state.Membership.Members, func(member Member) bool {
		p := r.peer(member.ID)
		return p.fork == nil && p.standing != nil && p.standing.Committed.Index > last
	})
}

// isGathering reports whether a node that has just started should wait before an
// election. A voter that is yet to be heard may be the only one to know that another
// has gone back. A seed that is by itself may yet be called by the cluster that it has forgotten.
func (r *Replica) isGathering() bool {
	if r.ticks >= r.gatherUntil {
		return false
	}
	state := &r.storage.state
	voters := state.Membership.inRole(Voter)
	return len(voters) == 1 && state.SeededEmpty || slices.ContainsFunc(voters, func(id NodeID) bool { return id != r.ID && !r.peer(id).heard })
}

// tellRemoved answers a node that was down when it was removed.
func (r *Replica) tellRemoved(m Message) {
	if m.Raft == nil && m.Report != nil && !m.Report.Removed {
		r.send(m.From, Message{Report: &Report{Removed: true}})
	}
}
