package replica

import pb "go.etcd.io/raft/v3/raftpb"

// rollIndex is beyond any log.
const rollIndex = 1 << 62

// CallRoll asks the other voters whether they are still in the leader's term. It stores nothing.
//
// Raft's own ReadIndex puts a context in a heartbeat, which the first release refuses. So this
// offers no entries after an index that nobody has. A node of any release declines that, and
// its answer repeats the index, which holds the round.
func (r *Replica) CallRoll(term, round uint64) (voters []NodeID, err error) {
	if !r.isEstablished() || r.raft.BasicStatus().GetTerm() != term {
		return nil, ErrNotLeader
	}
	voters = r.storage.state.Membership.inRole(Voter)
	for _, id := range voters {
		if id != r.ID {
			r.send(id, Message{Raft: &pb.Message{
				Type: pb.MsgApp.Enum(), From: new(uint64(r.ID)), To: new(uint64(id)), Term: &term, LogTerm: &term, Index: new(rollIndex + round),
			}})
		}
	}
	return voters, nil
}

// RollAnswer says that a node was in a term after a round of CallRoll had begun.
type RollAnswer struct {
	From        NodeID
	Term, Round uint64
}

// RollAnswer reports whether the message is one. If so it is not for Step.
func (m Message) RollAnswer() (RollAnswer, bool) {
	index := m.Raft.GetIndex()
	return RollAnswer{m.From, m.Raft.GetTerm(), index - rollIndex}, m.Raft.GetType() == pb.MsgAppResp && index >= rollIndex
}
