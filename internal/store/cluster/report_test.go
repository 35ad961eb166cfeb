package cluster

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
)

func TestAReportIsWhereTheFirstReleasePassesOverIt(t *testing.T) {
	carry := func(m replica.Message) (body []byte) {
		body, err := appendMessage(nil, m, 0)
		require.NoError(t, err)
		read, _, err := parseMessage(body)
		require.NoError(t, err)
		assert.Equal(t, m.Report, read.Report)
		return body[messageHeadBytes:]
	}
	pairs := carry(replica.Message{Report: &replica.Report{Removed: true, Samples: []journal.Checkpoint{{Seq: 5, Digest: 6}}}})
	for ; len(pairs) > 16; pairs = pairs[16:] {
		assert.Zero(t, le.Uint64(pairs))
	}
	assert.Equal(t, le.AppendUint64(le.AppendUint64(nil, 5), 6), pairs)

	vote, read := raftMessage(pb.MsgVote, 3, nil), new(pb.Message)
	require.NoError(t, proto.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(carry(replica.Message{Raft: vote, Report: &replica.Report{Removed: true}}), read))
	assert.True(t, proto.Equal(vote, read))
}

func TestTheFirstReleasesReportOfAnEmptyVenueIsRead(t *testing.T) {
	report, err := parseReport(le.AppendUint64(le.AppendUint64(nil, 0), 0x7b7b7b7b7b7b7b7b))
	require.NoError(t, err)
	assert.Equal(t, new(replica.Report), report)
}
