package replica

import (
	"errors"
	"fmt"

	"go.etcd.io/raft/v3"

	"github.com/tenor/tenor/journal"
)

// Status is how a replica sees itself and its cluster.
type Status struct {
	ID         NodeID      `json:"id"`
	Term       uint64      `json:"term"`
	Leader     NodeID      `json:"leader"` // zero if it knows of none
	Committed  journal.Seq `json:"committed"`
	Applied    journal.Seq `json:"applied"`
	Membership Membership  `json:"membership"`
	// Leading says that it may propose: it is the leader, has committed an entry of
	// its own term, and is not handing over, in a cluster that has formed.
	Leading bool `json:"leading"`
	// Settled says that all it has stored is committed, so a sequencer could start.
	Settled bool `json:"-"`
}

// Status is cheap enough to call after every step.
func (r *Replica) Status() Status {
	basic, committed, members := r.raft.BasicStatus(), r.Journal.Committed(), r.storage.state.Membership
	if r.isBarred() {
		basic.Lead = raft.None
	}
	return Status{
		ID: r.ID, Term: basic.GetTerm(), Leader: NodeID(basic.Lead), Committed: committed.Last, Applied: r.Digests.Last(), Membership: members,
		Leading: r.isEstablished() && basic.LeadTransferee == raft.None && !members.Forming,
		Settled: committed.Index == r.Journal.Tail().Index,
	}
}

func (r *Replica) isEstablished() bool {
	basic := r.raft.BasicStatus()
	return r.failure == nil && !r.isBarred() && basic.RaftState == raft.StateLeader && r.Journal.Committed().Term == basic.GetTerm()
}

// Progress is what a leader knows of another node.
type Progress struct {
	Behind  uint64      `json:"entries_behind"`
	Applied journal.Seq `json:"applied"`
	Agreed  journal.Seq `json:"digest_agreed_to"`
	Active  bool        `json:"active"`
}

// Progress is empty unless the replica is the leader.
func (r *Replica) Progress() map[NodeID]Progress {
	all, last := map[NodeID]Progress{}, r.Journal.Tail().Index
	for id, p := range r.raft.Status().Progress {
		v := r.agreement.of(NodeID(id))
		all[NodeID(id)] = Progress{Behind: last - p.Match, Applied: v.applied, Agreed: v.agreed, Active: v.isActive()}
	}
	if len(all) != 0 {
		all[r.ID] = Progress{Applied: r.Digests.Last(), Agreed: r.Digests.Last(), Active: true}
	}
	return all
}

// ErrBusy is the answer to a change of membership while another is under way.
var ErrBusy = errors.New("another change of membership is under way")

// Add starts to add a node, as Joining or Remote. Status shows when it is in.
func (r *Replica) Add(member Member) error {
	if member.Role != Joining && member.Role != Remote {
		return fmt.Errorf("a node is added as %s or %s", Joining, Remote)
	}
	return r.startChange(r.storage.state.Membership.adding(member))
}

// Remove starts to remove a node, unless those left could not form a majority.
func (r *Replica) Remove(id NodeID) error {
	c, err := r.storage.state.Membership.removing(id)
	if err == nil && r.isEstablished() {
		active := 0
		for _, voter := range c.inRole(Voter) {
			if voter == r.ID || r.agreement.of(voter).isActive() {
				active++
			}
		}
		if active < c.quorum() {
			err = fmt.Errorf("without node %d only %d of the %d voters would be running, which is no majority", id, active, len(c.inRole(Voter)))
		}
	}
	return r.startChange(c, err)
}

func (r *Replica) startChange(c change, err error) error {
	switch {
	case !r.isEstablished():
		return ErrNotLeader
	case err != nil:
		return err
	case !r.mayChange():
		return ErrBusy
	}
	r.do(func() { err = r.proposeChange(c) })
	return errors.Join(r.failure, err)
}

// mayChange only spares a wasted entry. Raft itself turns a change that follows an
// unfinished one into an empty entry, so none is ever made from a stale membership.
func (r *Replica) mayChange() bool { return r.isEstablished() && r.ticks >= r.changing }

func (r *Replica) proposeChange(c change) error {
	r.changing = r.ticks + 2*ElectionTicks
	return r.raft.ProposeConfChange(c.confChange())
}

// Transfer starts to hand leadership to a voter, or with zero to the one that is
// furthest on. It returns which.
func (r *Replica) Transfer(to NodeID) (NodeID, error) {
	if !r.isEstablished() {
		return 0, ErrNotLeader
	}
	progress := r.Progress()
	var best NodeID
	for _, id := range r.storage.state.Membership.inRole(Voter) {
		if p := progress[id]; p.Active && (id == to || to == 0 && id != r.ID && (best == 0 || p.Behind < progress[best].Behind)) {
			best = id
		}
	}
	if best == 0 && to != 0 {
		return 0, fmt.Errorf("node %d is not a voter that is running", to)
	} else if best == 0 {
		return 0, errors.New("no other voter is running")
	}
	r.do(func() { r.raft.TransferLeader(uint64(best)) })
	return best, r.failure
}
