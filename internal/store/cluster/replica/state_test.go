package replica

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"github.com/tenor/tenor/journal"
)

func TestWhatIsStoredStartsWithItsVersion(t *testing.T) {
	assert.Regexp(t, `^\{"version":1,`, string(marshal(state{})))
	assert.Regexp(t, `^\{"version":1,`, string(marshal(change{})))
}

func TestANewerChangeOfMembershipIsRefused(t *testing.T) {
	data, err := proto.Marshal(&pb.ConfChange{Context: []byte(`{"version":2,"node":"now a name"}`)})
	require.NoError(t, err)
	err = new(Replica).applyChanges([]*pb.Entry{{Type: pb.EntryType_EntryConfChange.Enum(), Data: data}})
	assert.ErrorIs(t, err, journal.ErrNewerFormat)
	assert.ErrorContains(t, err, "version 2, and this release reads up to version 1")
}
