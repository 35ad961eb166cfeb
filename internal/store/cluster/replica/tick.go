package replica

import (
	"cmp"
	"maps"
	"slices"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/tracker"
)

const (
	reportTicks = 4
	// snapshotTicks is how long a snapshot may take before it is given up for lost.
	snapshotTicks = 100 * ElectionTicks
	// caughtUpEntries is how near the commit a joining node must be to get its vote.
	caughtUpEntries = 16
)

// Tick tells the replica that a tenth of the election timeout has passed.
//
// Only a leader passes it on to Raft, which draws its election timeouts from a
// source that cannot be seeded. A follower counts for itself.
func (r *Replica) Tick() {
	r.ticks++
	r.do(func() {
		switch {
		case r.isBarred():
		case r.raft.BasicStatus().RaftState == raft.StateLeader:
			r.raft.Tick()
			r.resetPatience()
			r.giveUpOnSnapshots()
			r.promoteOne()
		case r.isGathering():
			r.quiet = ElectionTicks // the wait counts as a leader's silence
		default:
			r.waitForLeader()
		}
		if r.ticks%reportTicks == 1 {
			r.failure = r.playRound()
		}
	})
}

// resetPatience gives each voter its own part of the time in which an election starts, with
// a tick to spare, so that two do not stand together and split the vote. The turns move on with the term.
func (r *Replica) resetPatience() {
	state := &r.storage.state
	voters, turn := 0, int(state.Term%ElectionTicks)
	for _, member := range state.Membership.Members {
		if member.Role == Voter {
			if voters++; member.ID < r.ID {
				turn++
			}
		}
	}
	turns := min(max(voters, 1), ElectionTicks)
	part := ElectionTicks / turns
	r.quiet, r.patience = 0, ElectionTicks+1+turn%turns*part+r.Random.IntN(max(part-1, 1))
}

func (r *Replica) waitForLeader() {
	voters := r.storage.state.Membership.inRole(Voter)
	if r.quiet++; r.quiet >= ElectionTicks {
		r.forgetLeader()
	}
	if slices.Contains(voters, r.ID) && (r.quiet >= r.patience || len(voters) == 1) {
		r.resetPatience()
		if err := r.raft.Campaign(); err != nil {
			r.Logger.Debug("could not stand for election", "cause", err)
		}
	}
}

// forgetLeader frees this node to vote for another.
func (r *Replica) forgetLeader() {
	if err := r.raft.ForgetLeader(); err != nil {
		r.Logger.Debug("could not forget the leader", "cause", err)
	}
}

// Lost tells the replica that the connection with a node has broken. If that was
// the leader, the election need not wait for its silence. Pre-vote keeps a false
// alarm from unseating it.
func (r *Replica) Lost(node NodeID) {
	r.do(func() {
		r.raft.ReportUnreachable(uint64(node))
		r.peer(node).acquainted = false
		if _, sending := r.snapshots[node]; sending {
			r.snapshots[node] = r.ticks - snapshotTicks
		}
		if s := r.raft.BasicStatus(); s.Lead == uint64(node) && s.RaftState == raft.StateFollower {
			r.quiet = max(r.quiet, ElectionTicks)
			r.forgetLeader()
		}
	})
}

func (r *Replica) giveUpOnSnapshots() {
	for _, node := range slices.Sorted(maps.Keys(r.snapshots)) {
		if r.ticks-r.snapshots[node] >= snapshotTicks {
			delete(r.snapshots, node)
			r.raft.ReportSnapshot(uint64(node), raft.SnapshotFailure) // it means nothing if the node has answered
		}
	}
}

// promoteOne gives its vote to a joining node that has caught up.
func (r *Replica) promoteOne() {
	state, committed := &r.storage.state, r.Journal.Committed().Index
	joining := state.Membership.inRole(Joining)
	if len(joining) == 0 || !r.mayChange() {
		return
	}
	progress := r.raft.Status().Progress
	for _, id := range joining {
		if p := progress[uint64(id)]; p.State == tracker.StateReplicate && p.Match >= state.MembershipAt && p.Match+caughtUpEntries >= committed {
			if err := r.proposeChange(state.Membership.promoting(id)); err != nil {
				r.Logger.Debug("could not promote a node", "node", id, "cause", err)
			}
			return
		}
	}
}

// playRound reports to each member, and returns what the reports so far stop this node for.
func (r *Replica) playRound() error {
	members := r.storage.state.Membership
	for _, member := range members.Members {
		if member.ID != r.ID {
			r.send(member.ID, Message{Report: r.agreement.reportFor(member.ID)})
		}
	}
	r.storage.dropUnwantedParcel()
	if err := r.judgeHistory(); err != nil || r.isBarred() {
		return err
	}
	return cmp.Or(r.agreement.judge(r.ID, NodeID(r.raft.BasicStatus().Lead), members), r.saveInLull())
}
