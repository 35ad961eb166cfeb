package replica

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"
)

// ErrRemoved stops a node that has been taken out of its cluster.
var ErrRemoved = errors.New("this node has been removed from the cluster: leave it stopped, or add it under a new id with an empty directory")

// process stores, sends and commits what Raft has ready, in the order that keeps
// a promise from being made before it is durable.
func (r *Replica) process(ready raft.Ready) error {
	state := &r.storage.state
	changed := ready.HardState != nil && !raft.IsEmptyHardState(ready.HardState) &&
		(ready.GetTerm() != state.Term || NodeID(ready.GetVote()) != state.Vote)
	if changed {
		state.Term, state.Vote = ready.GetTerm(), NodeID(ready.GetVote())
	}
	// A leader's entries promise nothing, so its followers can sync while it does.
	early := func(m *pb.Message) bool { return !changed && m.GetType() == pb.MessageType_MsgApp }
	r.sendEach(ready.Messages, early)
	if !raft.IsEmptySnap(ready.Snapshot) {
		r.Logger.Info("taking the leader's snapshot in place of entries that it has archived", "entry", ready.Snapshot.GetMetadata().GetIndex())
		if err := r.storage.install(ready.Snapshot); err != nil {
			return err
		}
	}
	r.noteReigns(ready.CommittedEntries)
	membershipAt := state.MembershipAt
	if err := r.applyChanges(ready.CommittedEntries); err != nil {
		return err
	}
	if changed := changed || state.MembershipAt != membershipAt; changed || len(ready.Entries) != 0 {
		if err := r.storage.append(ready.Entries, changed); err != nil {
			return err
		}
	}
	r.sendEach(ready.Messages, func(m *pb.Message) bool { return !early(m) })
	if n := len(ready.CommittedEntries); n != 0 {
		if err := r.Journal.Commit(ready.CommittedEntries[n-1].GetIndex()); err != nil {
			return err
		}
	}
	r.raft.Advance(ready)
	if slices.Contains(state.Membership.Retired, r.ID) {
		return ErrRemoved
	}
	return nil
}

func (r *Replica) sendEach(messages []*pb.Message, chosen func(*pb.Message) bool) {
	// Raft's own order can follow a map's, and a simulation must repeat exactly.
	slices.SortStableFunc(messages, func(a, b *pb.Message) int { return cmp.Compare(a.GetTo(), b.GetTo()) })
	for _, m := range messages {
		if !chosen(m) {
			continue
		}
		if m.GetType() == pb.MessageType_MsgSnap {
			r.snapshots[NodeID(m.GetTo())] = r.ticks
		}
		r.send(NodeID(m.GetTo()), Message{Raft: m})
	}
}

// applyChanges puts committed changes of membership in force, to be stored in one
// write with the entries that came with them. A node that restarted with a change in
// its log, and the one before not in force, could be elected by a second majority.
func (r *Replica) applyChanges(committed []*pb.Entry) error {
	for _, e := range committed {
		if e.GetType() == pb.EntryType_EntryConfChange {
			if err := r.applyChange(e); err != nil {
				return fmt.Errorf("changing the membership at entry %d: %w", e.GetIndex(), err)
			}
		}
	}
	return nil
}

func (r *Replica) applyChange(e *pb.Entry) error {
	var encoded pb.ConfChange
	if err := proto.Unmarshal(e.GetData(), &encoded); err != nil {
		return err
	}
	c, err := unmarshal[change]("the change", encoded.GetContext())
	if err != nil {
		return err
	}
	// A restored or promoted journal still has the changes of the cluster that it came from.
	state := &r.storage.state
	if c.Cluster != state.Membership.Cluster || e.GetIndex() <= state.MembershipAt {
		return nil
	}
	r.raft.ApplyConfChange(&encoded)
	state.Membership, state.MembershipAt, r.changing = c.Membership, e.GetIndex(), 0
	r.Logger.Info("the membership has changed", "members", c.Members)
	return nil
}
