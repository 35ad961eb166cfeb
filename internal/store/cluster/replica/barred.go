package replica

import (
	"cmp"
	"fmt"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"
)

// BarredError says why a directory may never again take part in its cluster. It is
// stored, so that a restart out of the others' hearing does not undo it.
type BarredError string

func (e BarredError) Error() string { return string(e) }

// lingerRounds is how long a barred node goes on with its reports, and nothing else. If
// it has helped to commit a second history, that must come out before anyone deletes it.
const lingerRounds = 4

func (r *Replica) isBarred() bool { return r.storage.state.Barred != "" }

func (r *Replica) bar(why string) error {
	r.storage.state.Barred = BarredError(why)
	return r.storage.save()
}

func (r *Replica) barForGoingBack(witness NodeID) error {
	if r.isBarred() {
		return nil
	}
	return r.bar(fmt.Sprintf("node %d has gone back in time: node %d remembers more of it than its directory holds, which is empty or an old copy. "+
		"Its vote could lose acknowledged commands: remove the node from the cluster, and add it under a new id with an empty directory. "+
		"Keep this one until the cluster trades again", r.ID, witness))
}

// judgeHistory runs once a round, and returns what stops the node.
func (r *Replica) judgeHistory() error {
	narrowing, conflict := r.judgeForks()
	if !r.isBarred() {
		return conflict
	}
	if conflict != nil {
		if err := r.bar(fmt.Sprintf("node %d has gone back in time, to an old copy of its directory, and since then %v", r.ID, conflict)); err != nil {
			return err
		}
	} else if r.lingered++; r.lingered < lingerRounds || narrowing {
		return nil
	}
	return r.storage.state.Barred
}

// hearStranger stops the only voter of a cluster when another cluster counts on its vote.
//
// A seed that began with a history may have been promoted on purpose, so a stray node of
// its old cluster does not stop it. A leader of that cluster does.
func (r *Replica) hearStranger(m Message) error {
	state := &r.storage.state
	if !m.ToVoter || !slices.Equal(state.Membership.inRole(Voter), []NodeID{r.ID}) || !state.SeededEmpty && m.Raft.GetType() != pb.MsgHeartbeat {
		return nil
	}
	err := r.bar(fmt.Sprintf("node %d was seeded as a second cluster: node %d calls it as a voter of another. "+
		"Remove it from that cluster, add it under a new id, and start it with an empty directory and without --seed. "+
		"Keep this one: that cluster may lack its commands, up to number %d", r.ID, m.From, r.Journal.Tail().Last))
	return cmp.Or[error](err, state.Barred)
}
