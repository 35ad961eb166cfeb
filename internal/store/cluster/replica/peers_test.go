package replica

import (
	"testing"

	"github.com/stretchr/testify/assert"
	pb "go.etcd.io/raft/v3/raftpb"
)

// An old copy bars itself at the first message from a node that remembers it. Its peers do not count on that.
func TestABallotFromAnOldCopyIsPassedOver(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	old := w.nodes[2].past()
	w.restartSecond()
	vote := func(p past) Message {
		return Message{From: 2, Raft: &pb.Message{Type: pb.MsgVoteResp.Enum()}, Report: &Report{Standing: &standing{past: p}}}
	}
	r := w.nodes[1]
	assert.True(t, r.admits(r.peer(2), vote(w.nodes[2].past())))
	assert.False(t, r.admits(r.peer(2), vote(old)))
}
